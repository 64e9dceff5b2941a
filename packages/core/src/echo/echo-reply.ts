// The reply of /echo. A small body is described as an object, which is then made a string. For a large one
// that would mean several copies, so its bytes go into the reply as segments, between the JSON of the
// other fields. Both ways give the same text.

import type { Awaitable } from "../awaitable.ts";
import { SMALL_BODY } from "../http/body-budget.ts";
import { jsonText, type Reply } from "../http/reply.ts";
import type { HttpRequest } from "../http/request.ts";
import { printableText } from "../text/bytes.ts";
import { escapedSegments } from "../text/json-escape.ts";
import { stringify } from "../text/json-text.ts";
import { base64Segments, plainSegments, type Segment, SegmentedText } from "../text/segmented-text.ts";
import { addViewsOfBytes } from "./body-views.ts";
import {
  addBody,
  addBodySize,
  addContentViews,
  describeHead,
  describeRequest,
  echoJson,
} from "./describe.ts";
import type { Echo } from "./schema.ts";

/** The echo of a request as a reply: at once, if the body is there already. */
export function echoReply(request: HttpRequest, now: number): Awaitable<Reply> {
  if (request.bodyHidden) return smallReply(describeRequest(request, now));
  const echo = describeHead(request, now);
  const whole = request.bodyIfWhole();
  if (whole) return smallReply(addBody(echo, request, whole));
  return request
    .body()
    .then((bytes) =>
      bytes.length > SMALL_BODY
        ? largeReply(echo, request, bytes)
        : smallReply(addBody(echo, request, bytes)),
    );
}

function smallReply(echo: Awaitable<Echo>): Awaitable<Reply> {
  return echo instanceof Promise ? echo.then(smallReply) : jsonText(echoJson(echo));
}

async function largeReply(echo: Echo, request: HttpRequest, bytes: Uint8Array): Promise<Reply> {
  addBodySize(echo, request, bytes);
  const escaped = escapedSegments(bytes);
  const rawField = escaped ? "body_text" : "body_base64";
  // Marks the field's place among the others.
  echo[rawField] = "";

  const isEncoded = request.headers["content-encoding"] !== undefined;
  const views = isEncoded
    ? undefined
    : addViewsOfBytes(echo, request.mediaType, bytes, escaped !== undefined);
  if (!views) await addContentViews(echo, request, bytes, escaped && printableText(bytes));

  const segments = splice(echo, rawField, escaped ?? base64Segments(bytes), views?.json);
  return { ...jsonText(""), body: new SegmentedText(segments) };
}

/** What `echoJson` would give with `raw` as the string in `rawField` and `json` as `body_json`, and a line break. */
function splice(echo: Echo, rawField: keyof Echo, raw: Segment[], json: Uint8Array | undefined): Segment[] {
  const fields = Object.entries(echo).filter(([name]) => name !== "body_json");
  const cut = fields.findIndex(([name]) => name === rawField);
  const members = (some: typeof fields): string => stringify(Object.fromEntries(some)).slice(1, -1);
  const after = members(fields.slice(cut + 1));
  const bodyJson = json ?? echo.body_json?.text;
  return [
    plainSegments(`{${members(fields.slice(0, cut))},"${rawField}":"`),
    raw,
    plainSegments(`"${after && ","}${after}${bodyJson ? ',"body_json":' : ""}`),
    plainSegments(bodyJson ?? ""),
    plainSegments("}\n"),
  ].flat();
}
