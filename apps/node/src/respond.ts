import type { ServerResponse } from "node:http";

import { isStream, type Reply, valuesOf } from "@wirebin/core";

/** Writes a `Reply`. */
export function respond(response: ServerResponse, reply: Reply, timeoutMs: number): void {
  const { status, headers, body, trailers } = reply;
  if (isStream(body)) {
    response.writeHead(status, headers);
    if (trailers)
      response.addTrailers(
        Object.entries(trailers).flatMap(([name, values]) =>
          valuesOf(values).map((value): [string, string] => [name, value]),
        ),
      );
    // Writing no bytes sends the head at once; `flushHeaders` would encode it as UTF-8.
    response.write(new Uint8Array(0));
    // A failure means that the client left or the stream threw; either way the connection is closed.
    process
      .getBuiltinModule("node:stream/promises")
      .pipeline(body, response)
      .catch(() => {});
    dropIfUnread(response, timeoutMs);
    return;
  }
  // Node sends the head in the encoding of a string body, and the head is Latin-1. ASCII is both.
  const isAscii = typeof body === "string" && Buffer.byteLength(body) === body.length;
  const bytes = typeof body === "string" && !isAscii ? Buffer.from(body) : body;
  if (status !== 204 && status !== 304 && (bytes || response.req.method !== "HEAD")) {
    headers["content-length"] ??= String(bytes?.length ?? 0);
  }
  response.writeHead(status, headers);
  // An ended reply counts as idle, and a shutdown would cut off what is still being sent.
  if (bytes && bytes.length > 8192) {
    response.write(bytes, "latin1", () => response.end());
    dropIfUnread(response, timeoutMs);
  } else response.end(bytes, "latin1");
}

/** Closes the connection of a client that has stopped reading. A stream that is merely quiet stays. */
function dropIfUnread(response: ServerResponse, timeoutMs: number): void {
  response.setTimeout(timeoutMs, () => response.writableLength > 0 && response.destroy());
}
