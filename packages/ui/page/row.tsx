import type { VNode } from "preact";
import { eventName } from "./event-name.ts";
import { Highlighted } from "./highlight.tsx";
import { belowBin, sizeOf } from "./render.ts";
import type { Row } from "./use-bin.ts";
import type { Tone } from "./verdict.ts";

type Mark = readonly [text: string, tone: Tone];

/** The target without the bin's own URL. */
export function subTarget(request: Row): string {
  return belowBin(request).replace(/^\/?/, "/");
}

/** What the sender got, and what the bin made of the request. */
export function marksOf(request: Row): Mark[] {
  const { reply_status, reply_fault, challenge, signature, check, warnings, isEarlier } = request;
  const verdict = (name: string, isValid: boolean): Mark =>
    isValid ? [`✓ ${name}`, "good"] : [`✗ ${name}`, "bad"];
  const marks: Mark[] = [];
  if (reply_status) marks.push([String(reply_status), reply_status < 400 ? "good" : "bad"]);
  if (reply_fault) marks.push([reply_fault, "bad"]);
  if (challenge) marks.push(["handshake", "good"]);
  if (signature)
    marks.push(
      signature.valid === null ? ["signature unchecked", "warn"] : verdict("signature", signature.valid),
    );
  if (check) marks.push(verdict("check", check.valid));
  if (warnings) marks.push(["warning", "warn"]);
  if (isEarlier) marks.push(["before the restart", "warn"]);
  return marks;
}

const TIME = new Intl.DateTimeFormat(undefined, { timeStyle: "medium" });

export function RowSummary({ request }: { request: Row }): VNode {
  const event = eventName(request);
  return (
    <>
      <span class="method" data-method={request.method}>
        {request.method}
      </span>
      <code>
        {event && (
          <strong class="event">
            <Highlighted text={event} />{" "}
          </strong>
        )}
        <Highlighted text={subTarget(request)} />
      </code>
      <span class="soft">#{request.id}</span>
      <span class="marks">
        {marksOf(request).map(([text, tone]) => (
          <span key={text} data-tone={tone}>
            {text}
          </span>
        ))}
        <span class="soft">
          {TIME.format(new Date(request.timestamp))} · {sizeOf(request.body_bytes)}
        </span>
      </span>
    </>
  );
}
