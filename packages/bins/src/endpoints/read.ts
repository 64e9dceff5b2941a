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
  SearchSchema,
  sandboxed,
  utf8Bytes,
} from "@wirebin/core";
import { type Endpoint, endpoint, limits } from "@wirebin/kit";
import { bins, existing } from "../bins.ts";
import { CursorSchema, IdSchema, PositionSchema, toCursor, toPosition } from "../cursor.ts";
import { eventStream, formatFor, withId } from "../event-stream.ts";
import { matcher } from "../search.ts";
import { ownBin } from "./manage.ts";
import { OWN_BIN_DOCS } from "./parameter-docs.ts";

const MAX_LIMIT = 10_000;

const After = Type.Optional(PositionSchema);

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
  handle({ request, query, headers }, { bin, bins }) {
    const start = toPosition(headers["Last-Event-ID"] ?? query.after ?? 0);
    return reply(eventStream(bins, bin, start, formatFor(request.header("accept")), request.signal), {
      headers: { "content-type": "text/event-stream", "x-accel-buffering": "no" },
    });
  },
});

export const readEndpoints: readonly Endpoint[] = [list, body, events];
