import { Type } from "@sinclair/typebox";
import {
  type Echo,
  EchoSchema,
  type Endpoint,
  endpoint,
  HttpError,
  jsonText,
  latin1Bytes,
  limits,
  noteCap,
  reply,
  sandboxed,
  utf8Bytes,
} from "@wirebin/core";
import { type Bins, bins, existing } from "../bins.ts";
import type { Bin, Capture } from "../stores/store.ts";
import { ownBin } from "./manage.ts";

const MAX_LIMIT = 10_000;
/** Proxies close a stream that stays quiet. */
const HEARTBEAT_MS = 15_000;

const Id = Type.Integer({ minimum: 0, maximum: Number.MAX_SAFE_INTEGER });
const After = Type.Integer({ ...Id, default: 0 });

/** Spliced as text, so that the numbers in `body_json` keep their digits. */
const withId = ({ id, echo }: Capture): string => `{"id":${id},${echo.slice(1)}`;

const list = endpoint({
  path: "/bins/:id/requests",
  summary: "A bin's requests, oldest first; ?wait= waits for one",
  input: {
    query: Type.Object({
      after: After,
      limit: Type.Integer({ minimum: 1, maximum: MAX_LIMIT, default: 1000 }),
      wait: Type.Integer({ minimum: 0, default: 0 }),
    }),
  },
  output: Type.Object({
    requests: Type.Array(Type.Object({ id: Id, ...EchoSchema.properties })),
    dropped: Type.Integer(),
    more: Type.Optional(Type.Literal(true)),
  }),
  needs: { bin: ownBin, bins, limits },
  async handle({ request, query }, { bin, bins, limits }) {
    const wait = Math.min(query.wait, limits.maxDelayMs);
    const { captures, dropped, hasMore } = await bins.read(
      bin,
      query.after,
      query.limit,
      wait,
      request.signal,
    );
    const text = `{"requests":[${captures.map(withId).join(",")}],"dropped":${dropped}${hasMore ? ',"more":true' : ""}}`;
    return noteCap(jsonText(text), query.wait, wait);
  },
});

const body = endpoint({
  path: "/bins/:id/requests/:rid/body",
  summary: "The exact bytes of a request's body",
  input: { params: Type.Object({ rid: Type.Integer({ ...Id, minimum: 1 }) }) },
  produces: "application/octet-stream",
  needs: { bin: ownBin, bins },
  async handle({ params: { rid } }, { bin, bins }) {
    const [found] = existing(await bins.store.list(bin, rid - 1, 1)).captures;
    if (found?.id !== rid) throw new HttpError(404, `This bin has no request ${rid}`);
    const { body_bytes, body_text = "", body_base64 }: Echo = JSON.parse(found.echo);
    if (body_bytes === null) throw new HttpError(404, "The runtime hid this request's body");
    const bytes = body_base64 === undefined ? utf8Bytes(body_text) : latin1Bytes(atob(body_base64));
    return sandboxed(
      reply(bytes, { headers: { "content-disposition": `attachment; filename="${bin.id}-${rid}.bin"` } }),
    );
  },
});

const events = endpoint({
  path: "/bins/:id/events",
  summary: "A bin's requests, as server-sent events",
  input: {
    query: Type.Object({ after: After }),
    headers: Type.Object({ "Last-Event-ID": Type.Optional(Id) }),
  },
  produces: "text/event-stream",
  needs: { bin: ownBin, bins },
  handle: ({ request, query, headers }, { bin, bins }) =>
    reply(follow(bins, bin, headers["Last-Event-ID"] ?? query.after, request.signal), {
      headers: { "content-type": "text/event-stream", "x-accel-buffering": "no" },
    }),
});

/** Reads from the store at the client's pace, so that nothing queues up for a slow one. */
async function* follow(bins: Bins, bin: Bin, start: number, left: AbortSignal): AsyncGenerator<string> {
  yield "retry: 1000\n\n";
  for (let after = start; !bins.isOver(left); ) {
    // If the bin or the store has gone, the stream ends, and the client's next attempt says which.
    const page = await bins.read(bin, after, 100, HEARTBEAT_MS, left).catch(() => undefined);
    if (!page) return;
    if (page.captures.length === 0) yield ":\n\n";
    for (const found of page.captures) {
      if (after > 0 && found.id > after + 1) yield `event: gap\ndata: {"missed":${found.id - after - 1}}\n\n`;
      after = found.id;
      yield `id: ${found.id}\ndata: ${withId(found)}\n\n`;
    }
  }
}

export const readEndpoints: readonly Endpoint[] = [list, body, events];
