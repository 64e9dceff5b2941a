import { Type } from "@sinclair/typebox";
import { byteSource, byteStream, noteCap, reply, Seed } from "@wirebin/core";
import { clock, type Endpoint, endpoint, limits, random } from "@wirebin/kit";
import { paced } from "./pace.ts";
import { firstOfEach } from "./redirects.ts";

import { headView } from "./view.ts";

const MAX_STREAM_LINES = 100;
const MAX_EVENTS = 1000;
/** With more bytes than this, chunks grow past `chunk_size`. */
const MAX_CHUNKS = 102_400;
const BINARY = "application/octet-stream";

const Count = Type.Object({ n: Type.Integer({ minimum: 0 }) });
const ChunkSize = Type.Integer({ default: 10_240 });
const EventCount = Type.Object({ count: Type.Integer({ minimum: 1, maximum: MAX_EVENTS, default: 10 }) });

const joined = (from: number, to: number, line: (id: number) => string): string =>
  Array.from({ length: to - from }, (_item, index) => line(from + index)).join("");

const stream = endpoint({
  path: "/stream/:n",
  summary: "n lines of JSON",
  parameterDocs: {
    path: { n: "How many lines, up to 100" },
    query: { "*": "Any parameters, shown under args" },
    examples: { n: 3 },
  },
  input: { params: Count },
  handle({ request, params }) {
    const view = headView(request);
    const count = Math.min(params.n, MAX_STREAM_LINES);
    async function* lines(): AsyncGenerator<string> {
      for (let id = 0; id < count; id++) yield `${JSON.stringify({ ...view, id })}\n`;
    }
    return noteCap(reply(lines(), { headers: { "content-type": "application/json" } }), params.n, count);
  },
});

const streamBytes = endpoint({
  path: "/stream-bytes/:n",
  summary: "n random bytes, in chunks",
  parameterDocs: {
    path: { n: "How many bytes, up to --max-bytes" },
    query: { seed: "Makes the result the same each time", chunk_size: "The bytes that go out together" },
    examples: { n: 64 },
  },
  input: { params: Count, query: Type.Object({ seed: Seed, chunk_size: ChunkSize }) },
  produces: BINARY,
  needs: { random, limits },
  handle({ params, query }, { random, limits }) {
    const size = Math.min(params.n, limits.maxReplyBytes);
    const chunk = Math.min(Math.max(query.chunk_size, Math.ceil(size / MAX_CHUNKS), 1), 2 ** 20);
    return noteCap(reply(byteStream(size, chunk, byteSource(query.seed, random))), params.n, size);
  },
});

const drip = endpoint({
  path: "/drip",
  summary: "Bytes, spread over a time",
  parameterDocs: { query: { numbytes: "How many bytes, up to --max-bytes", code: "The reply's status" } },
  input: {
    query: Type.Object({
      numbytes: Type.Integer({ minimum: 1, default: 10 }),
      code: Type.Integer({ minimum: 200, maximum: 599, default: 200 }),
    }),
  },
  produces: BINARY,
  needs: { paced, limits },
  async handle({ query }, { paced, limits }) {
    const count = Math.min(query.numbytes, limits.maxReplyBytes);
    const make = (from: number, to: number): string => "*".repeat(to - from);
    const response = await paced({
      count,
      step: 1,
      lastAt: 1 - 1 / Math.max(count, 1),
      defaultMs: 2000,
      type: BINARY,
      make,
    });
    response.status = query.code;
    response.headers["content-length"] = String(count);
    return noteCap(response, query.numbytes, count);
  },
});

const range = endpoint({
  path: "/range/:n",
  summary: "n letters, of which Range picks a part",
  parameterDocs: {
    path: { n: "The length of the whole, up to --max-bytes" },
    query: { chunk_size: "The bytes that go out together" },
    header: { Range: "One range, such as bytes=0-9" },
    examples: { n: 26 },
  },
  input: { params: Count, query: Type.Object({ chunk_size: ChunkSize }) },
  produces: BINARY,
  needs: { paced, limits },
  async handle({ request, params: { n }, query }, { paced, limits }) {
    const headers = { etag: `range${n}`, "accept-ranges": "bytes" };
    if (n === 0 || n > limits.maxReplyBytes)
      return reply(`expected 1 to ${limits.maxReplyBytes} bytes (--max-bytes)`, { status: 404, headers });
    const [, from = "", to = ""] = /^bytes=(\d*)-(\d*)$/.exec(request.headers.range ?? "") ?? [];
    const first = from === "" && to !== "" ? Math.max(n - Number(to), 0) : Number(from);
    const last = from === "" || to === "" ? n - 1 : Number(to);
    if (first > last || last >= n)
      return reply("", { status: 416, headers: { ...headers, "content-range": `bytes */${n}` } });

    const count = last - first + 1;
    const make = (start: number, end: number): Uint8Array =>
      new Uint8Array(end - start).map((_byte, at) => 0x61 + ((first + start + at) % 26));
    const plan = {
      count,
      step: Math.max(query.chunk_size, 1),
      lastAt: count / n,
      defaultMs: 0,
      type: BINARY,
      make,
    };
    // Not a stream unless it has to be, since Bun sends no Content-Length with one.
    const response =
      "duration" in request.query || count > 2 ** 24 ? await paced(plan) : reply(make(0, count));
    response.status = count === n ? 200 : 206;
    Object.assign(response.headers, headers, {
      "content-length": String(count),
      "content-range": `bytes ${first}-${last}/${n}`,
    });
    return response;
  },
});

const sse = endpoint({
  path: "/sse",
  summary: "Server-sent events, spread over a time",
  parameterDocs: { query: { count: "How many events" } },
  input: { query: EventCount },
  produces: "text/event-stream",
  needs: { paced, clock },
  handle({ query: { count } }, { paced, clock }) {
    const event = (id: number): string =>
      `event: ping\ndata: ${JSON.stringify({ id, timestamp: clock.now() })}\n\n`;
    return paced({
      count,
      step: 1,
      lastAt: 1,
      defaultMs: 5000,
      type: "text/event-stream",
      make: (from, to) => joined(from, to, event),
    });
  },
});

const jsonl = endpoint({
  path: "/jsonl",
  summary: "JSON Lines, spread over a time",
  parameterDocs: { query: { count: "How many lines" } },
  input: { query: EventCount },
  produces: "application/jsonl",
  needs: { paced },
  handle({ request, query: { count } }, { paced }) {
    const view = headView(request);
    const line = (id: number): string => `${JSON.stringify({ id, ...view })}\n`;
    return paced({
      count,
      step: 1,
      lastAt: 1,
      defaultMs: 0,
      type: "application/jsonl",
      make: (from, to) => joined(from, to, line),
    });
  },
});

export const streamEndpoints: readonly Endpoint[] = [stream, streamBytes, drip, range, sse, jsonl].map(
  (each) => ({ ...each, pipes: [firstOfEach] }),
);
