import type { ServerResponse } from "node:http";

import { isStream, type Reply, SegmentedText, valuesOf } from "@wirebin/core";

/** A larger body goes out piece by piece, so that a reader's progress shows. */
const SLICE = 256 * 1024;

/** Writes a `Reply`. */
export function respond(response: ServerResponse, reply: Reply): void {
  const { status, headers, trailers } = reply;
  const body = reply.body instanceof SegmentedText ? reply.body.bytes() : reply.body;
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
    return;
  }
  // Node sends the head in the encoding of a string body, and the head is Latin-1. ASCII is both.
  const isAscii = typeof body === "string" && Buffer.byteLength(body) === body.length;
  const bytes = typeof body === "string" && !isAscii ? Buffer.from(body) : body;
  if (status !== 204 && status !== 304 && (bytes || response.req.method !== "HEAD")) {
    headers["content-length"] ??= String(bytes?.length ?? 0);
  }
  response.writeHead(status, headers);
  if (bytes && bytes.length > 8192) writeFrom(0, bytes, response);
  else response.end(bytes, "latin1");
}

/** Ends the reply only once all is sent: an ended one counts as idle, and a shutdown would cut it off. */
function writeFrom(start: number, body: string | Uint8Array, response: ServerResponse): void {
  const end = start + SLICE;
  const slice = typeof body === "string" ? body.slice(start, end) : body.subarray(start, end);
  response.write(slice, "latin1", (error) => {
    if (error || end >= body.length) response.end();
    else writeFrom(end, body, response);
  });
}
