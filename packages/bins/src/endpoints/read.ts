import { Type } from "@sinclair/typebox";
import {
  type Echo,
  EchoSchema,
  HttpError,
  jsonText,
  latin1Bytes,
  noteCap,
  OutcomeSchema,
  RefusalsSchema,
  reply,
  sandboxed,
  utf8Bytes,
} from "@wirebin/core";
import { type Endpoint, endpoint, limits } from "@wirebin/kit";
import { type Bins, bins, existing, type Reading } from "../bins.ts";
import { CursorSchema, IdSchema, type Position, PositionSchema, toCursor, toPosition } from "../cursor.ts";
import { matcher, SearchSchema } from "../search.ts";
import type { Bin, Capture } from "../stores/store.ts";
import { ownBin } from "./manage.ts";
import { OWN_BIN_DOCS } from "./parameter-docs.ts";

const MAX_LIMIT = 10_000;
/** Proxies close a stream that stays quiet. */
const HEARTBEAT_MS = 15_000;

const After = Type.Optional(PositionSchema);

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
      ...SearchSchema.properties,
    }),
  },
  output: Type.Object({
    requests: Type.Array(
      Type.Object({ id: IdSchema, ...EchoSchema.properties, ...OutcomeSchema.properties }),
    ),
    dropped: Type.Integer(),
    cursor: CursorSchema,
    restarted: Type.Optional(Type.Literal(true)),
    refused: Type.Optional(RefusalsSchema),
    more: Type.Optional(Type.Literal(true)),
  }),
  parameterDocs: {
    ...OWN_BIN_DOCS,
    query: {
      limit: "The most requests to list",
      wait: "Milliseconds to wait for a request if there is none, up to --max-delay",
    },
  },
  needs: { bin: ownBin, bins, limits },
  async handle({ request, query }, { bin, bins, limits }) {
    const wait = Math.min(query.wait, limits.maxDelayMs);
    const options = { limit: query.limit, waitMs: wait, left: request.signal, matches: matcher(query) };
    const reading = await bins.read(bin, toPosition(query.after ?? 0), options);
    const rest = JSON.stringify({
      dropped: reading.dropped,
      more: reading.hasMore || undefined,
      cursor: toCursor(reading.next),
      restarted: reading.isRestarted || undefined,
      refused: reading.refused,
    });
    const text = `{"requests":[${reading.captures.map(withId).join(",")}],${rest.slice(1)}`;
    return noteCap(jsonText(text), query.wait, wait);
  },
});

const body = endpoint({
  path: "/bins/:id/requests/:rid/body",
  summary: "The exact bytes of a request's body",
  input: { params: Type.Object({ rid: Type.Integer({ ...IdSchema, minimum: 1 }) }) },
  produces: "application/octet-stream",
  parameterDocs: { ...OWN_BIN_DOCS, path: { ...OWN_BIN_DOCS.path, rid: "The request's id, from the list" } },
  needs: { bin: ownBin, bins },
  async handle({ params: { rid } }, { bin, bins }) {
    const [found] = existing(await bins.store.list(bin, rid - 1, 1)).captures;
    if (found?.id !== rid) throw new HttpError(404, `This bin has no request ${rid}`);
    const { body_bytes, body_text, body_base64 }: Echo = JSON.parse(found.echo);
    if (body_bytes === null) throw new HttpError(404, "The runtime hid this request's body");
    if (body_bytes > 0 && (body_text ?? body_base64) === undefined)
      throw new HttpError(
        404,
        "This request's body was not kept, because it held the server's token or the secret of the sender URL",
      );
    const bytes = body_base64 === undefined ? utf8Bytes(body_text ?? "") : latin1Bytes(atob(body_base64));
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
    headers: Type.Object({ "Last-Event-ID": After }),
  },
  produces: "text/event-stream",
  parameterDocs: OWN_BIN_DOCS,
  needs: { bin: ownBin, bins },
  handle: ({ request, query, headers }, { bin, bins }) =>
    reply(follow(bins, bin, toPosition(headers["Last-Event-ID"] ?? query.after ?? 0), request.signal), {
      headers: { "content-type": "text/event-stream", "x-accel-buffering": "no" },
    }),
});

const namedEvent = (name: string, data: object): string =>
  `event: ${name}\ndata: ${JSON.stringify(data)}\n\n`;
/** A block without data is no event: it only sets what `EventSource` resumes from. */
const resumeFrom = (life: string, id: number): string => `id: ${toCursor({ life, id })}\n\n`;

/** Reads from the store at the client's pace, so that nothing queues up for a slow one. */
async function* follow(bins: Bins, bin: Bin, start: Position, left: AbortSignal): AsyncGenerator<string> {
  yield "retry: 1000\n\n";
  let refusedCount = 0;
  const hasNewCount = ({ refused }: Reading): boolean => (refused?.count ?? 0) !== refusedCount;
  const isNews = (reading: Reading): boolean => reading.isRestarted || hasNewCount(reading);
  for (let position = start; !bins.isOver(left); ) {
    // If the bin or the store has gone, the stream ends, and the client's next attempt says which.
    const reading = await bins
      .read(bin, position, { limit: 100, waitMs: HEARTBEAT_MS, left, isNews })
      .catch(() => undefined);
    if (!reading) return;
    const { captures, life, isRestarted, refused } = reading;
    if (isRestarted) yield namedEvent("gap", { missed: 0, restarted: true }) + resumeFrom(life, 0);
    if (hasNewCount(reading) || (isRestarted && refused))
      yield namedEvent("refused", refused ?? { count: 0 });
    refusedCount = refused?.count ?? 0;
    if (captures.length === 0) yield ":\n\n";
    // A reader who starts from nothing has missed nothing.
    const isResuming = isRestarted || position.id > 0 || position.life !== undefined;
    const missed = (captures[0]?.id ?? 0) - (isRestarted ? 0 : position.id) - 1;
    if (isResuming && missed > 0) yield namedEvent("gap", { missed });
    for (const found of captures)
      yield `id: ${found.id}\ndata: ${withId(found)}\n\n${resumeFrom(life, found.id)}`;
    position = reading.next;
  }
}

export const readEndpoints: readonly Endpoint[] = [list, body, events];
