import { Type } from "@sinclair/typebox";
import { json, type Reply, reply } from "../http/reply.ts";
import { type Endpoint, endpoint } from "../kit/endpoint.ts";
import { limits, random } from "../providers.ts";

import { type ByteSource, byteSource, Seed } from "./seeded.ts";

/** Up to this size a reply is made at once, since Bun sends no `Content-Length` with a stream. */
const MAX_UNSTREAMED = 16 * 1024 * 1024;
const CHUNK = 64 * 1024;

export const UuidSchema = Type.Object({ uuid: Type.String() });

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

/** Makes `size` bytes, a chunk at a time, as they are asked for. */
export async function* byteStream(size: number, chunk: number, make: ByteSource): AsyncGenerator<Uint8Array> {
  for (let left = size; left > 0; left -= chunk) yield make(Math.min(chunk, left));
}

/** Adds `X-Wirebin-Capped: <limit>` to a reply that gives less than was asked for. */
export function noteCap(made: Reply, asked: number, given: number): Reply {
  if (given < asked) made.headers["x-wirebin-capped"] = String(given);
  return made;
}
