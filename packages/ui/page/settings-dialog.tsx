import type { BinReply } from "@wirebin/core";
import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { type Access, type BinInfo, call } from "./api.ts";
import { ReplyFields, readReply } from "./reply-fields.tsx";
import { readVerify, SignatureFields } from "./signature-fields.tsx";

const MAX_REPLIES = 20;
const NEW_REPLY: BinReply = { status: 200, headers: {}, body: null, delay_ms: 0 };

interface Props {
  readonly access: Access;
  readonly info: BinInfo;
  onSaved(info: BinInfo): void;
  onClose(): void;
}

export function SettingsDialog({ access, info, onSaved, onClose }: Props): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const [failure, setFailure] = useState<string>();
  const [steps, setSteps] = useState(() =>
    (info.replies ?? [info.reply]).map((reply, number) => ({ number, reply })),
  );
  useEffect(() => dialog.current?.showModal(), []);
  const isSequence = steps.length > 1;
  const addStep = (): void =>
    setSteps([...steps, { number: (steps.at(-1)?.number ?? 0) + 1, reply: NEW_REPLY }]);

  const save = async (event: SubmitEvent): Promise<void> => {
    event.preventDefault();
    const form = new FormData(event.target as HTMLFormElement);
    try {
      const replies = steps.map(({ number, reply }) => readReply(form, `reply${number}`, reply));
      const json = {
        ...(isSequence ? { replies } : { reply: replies[0], replies: null }),
        verify: readVerify(form, info.verify),
        check: String(form.get("check")).trim() || null,
        answer_challenges: form.has("challenges"),
      };
      onSaved(await (await call(access, "", { method: "PATCH", json })).json());
      dialog.current?.close();
    } catch (error) {
      setFailure((error as Error).message);
    }
  };
  return (
    <dialog ref={dialog} class="settings" onClose={onClose} aria-label="Settings">
      <form onSubmit={save}>
        <h2>What senders get back</h2>
        {steps.map((step, index) => (
          <fieldset key={step.number}>
            <legend>{isSequence ? `Reply ${index + 1}` : "Reply"}</legend>
            <ReplyFields group={`reply${step.number}`} reply={step.reply} />
            {isSequence && (
              <button type="button" onClick={() => setSteps(steps.filter((other) => other !== step))}>
                Remove reply {index + 1}
              </button>
            )}
          </fieldset>
        ))}
        <div class="row">
          <button type="button" disabled={steps.length >= MAX_REPLIES} onClick={addStep}>
            Add a reply
          </button>
          <span class="soft grow">
            Several are given in turn, from the first at each save. The last repeats.
          </span>
        </div>
        <label class="tick">
          <input type="checkbox" name="challenges" defaultChecked={info.answer_challenges === true} />
          Answer the handshakes of Slack, Meta, Microsoft Graph and CloudEvents
        </label>
        <section>
          <h2>What is verified</h2>
          <SignatureFields verify={info.verify} />
          <label>
            Check against this operation or webhook of --contract
            <input name="check" placeholder="If empty: no check" defaultValue={info.check ?? ""} />
          </label>
        </section>
        <div class="actions">
          {failure && (
            <p class="notice" role="alert">
              {failure}
            </p>
          )}
          <div class="row">
            <span class="grow" />
            <button type="button" onClick={() => dialog.current?.close()}>
              Cancel
            </button>
            <button type="submit" class="primary">
              Save
            </button>
          </div>
        </div>
      </form>
    </dialog>
  );
}
