import type { BinReply } from "@wirebin/core";
import type { VNode } from "preact";
import { ReplyFields } from "./reply-fields.tsx";

const MAX_REPLIES = 20;
const NEW_REPLY: BinReply = { status: 200, headers: {}, body: null, delay_ms: 0 };

/** A reply in the form. `number` names its fields, and stays when an earlier one is removed. */
export interface Step {
  readonly number: number;
  readonly reply: BinReply;
}

/** The fields of a bin's reply, or of a sequence, of which one reply is open at a time. */
export function ReplySequence({
  steps,
  onChange,
}: {
  steps: readonly Step[];
  onChange(steps: Step[]): void;
}): VNode {
  const isSequence = steps.length > 1;
  const add = (): void => onChange([...steps, { number: (steps.at(-1)?.number ?? 0) + 1, reply: NEW_REPLY }]);
  return (
    <>
      {steps.map((step, index) => (
        <details key={step.number} name="reply" open={step === steps.at(-1)}>
          <summary>{isSequence ? `Reply ${index + 1}` : "What senders get back"}</summary>
          <ReplyFields group={`reply${step.number}`} reply={step.reply} />
          {isSequence && (
            <button type="button" onClick={() => onChange(steps.filter((other) => other !== step))}>
              Remove reply {index + 1}
            </button>
          )}
        </details>
      ))}
      <div class="row">
        <button type="button" disabled={steps.length >= MAX_REPLIES} onClick={add}>
          Add a reply
        </button>
        <span class="soft grow">
          Several are given in turn, from the first at each save. The last repeats.
        </span>
      </div>
    </>
  );
}
