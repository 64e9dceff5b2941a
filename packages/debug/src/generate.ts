import { Type } from "@sinclair/typebox";
import { byteSource, byteStream, json, noteCap, reply, Seed, UuidSchema } from "@wirebin/core";
import { type Endpoint, endpoint, limits, random } from "@wirebin/kit";

/** Up to this size a reply is made at once, since Bun sends no `Content-Length` with a stream. */
const MAX_UNSTREAMED = 16 * 1024 * 1024;
const CHUNK = 64 * 1024;

export const uuid: Endpoint = endpoint({
  path: "/uuid",
  summary: "A random UUID",
  output: UuidSchema,
  needs: { random },
  handle: (_context, { random }) => json({ uuid: random.uuid() }),
});

export const bytes: Endpoint = endpoint({
  path: "/bytes/:n",
  summary: "That many random bytes",
  parameterDocs: {
    path: { n: "How many bytes, up to --max-bytes" },
    query: { seed: "Makes the result the same each time" },
    examples: { n: 64 },
  },
  input: { params: Type.Object({ n: Type.Integer({ minimum: 0 }) }), query: Type.Object({ seed: Seed }) },
  produces: "application/octet-stream",
  needs: { random, limits },
  handle({ params, query }, { random, limits }) {
    const source = byteSource(query.seed, random);
    const size = Math.min(params.n, limits.maxReplyBytes);
    const body = size > MAX_UNSTREAMED ? byteStream(size, CHUNK, source) : source(size);
    return noteCap(reply(body, { headers: { "content-length": String(size) } }), params.n, size);
  },
});
