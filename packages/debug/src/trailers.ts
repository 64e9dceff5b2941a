import { addCallerHeaders, HttpError, type ReplyHeaders, reply, sandboxed, valuesOf } from "@wirebin/core";
import { type Endpoint, endpoint, limits } from "@wirebin/kit";

export const trailers: Endpoint = endpoint({
  method: "ANY",
  path: "/trailers",
  summary: "Sends each name=value of the query as a trailer, after the body",
  parameterDocs: { query: { "*": "Each name=value becomes a trailer" } },
  policy: { yieldsToUser: true },
  needs: { limits },
  handle({ request }, { limits }) {
    if (!request.incoming.sendsTrailers)
      throw new HttpError(501, "Trailers need HTTP/1.1 or later, and --engine wire or Node's own server");
    const lines = Object.entries(request.query).flatMap(([name, values]) =>
      valuesOf(values).map((value) => [name, value] as const),
    );
    // A proxy may move trailers into the head, so they have to pass the rules for headers.
    const { headers: checked } = addCallerHeaders(reply(null), lines, limits);
    const names = [...new Set(lines.map(([name]) => name.toLowerCase()))];
    const fields: ReplyHeaders = Object.fromEntries(names.map((name) => [name, checked[name] ?? ""]));

    const body = asStream(`${JSON.stringify({ trailers: names })}\n`);
    const response = sandboxed(reply(body, { headers: { "content-type": "application/json" } }));
    if (names.length > 0 && request.method !== "HEAD") {
      response.headers.trailer = names.join(", ");
      response.trailers = fields;
    }
    return response;
  },
});

/** In HTTP/1.1 only a chunked body can have trailers, and a stream is sent chunked. */
async function* asStream(text: string): AsyncGenerator<string> {
  yield text;
}
