import type { Verify } from "@wirebin/core";
import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { type Access, type BinInfo, call } from "./api.ts";
import { CheckField } from "./check-field.tsx";
import { readReply } from "./reply-fields.tsx";
import { ReplySequence, type Step } from "./reply-sequence.tsx";
import { readVerify, SignatureFields } from "./signature-fields.tsx";
import { Tabs } from "./tabs.tsx";

const GROUPS = ["Signature", "Reply", "Contract"] as const;
type Group = (typeof GROUPS)[number];

/** Where the dialog opens. */
export interface SettingsStart {
  readonly group: Group;
  readonly scheme?: Verify["scheme"];
}

interface Props {
  readonly access: Access;
  readonly info: BinInfo;
  readonly start: SettingsStart;
  onSaved(info: BinInfo, hasVerifyChanged: boolean): void;
  onClose(): void;
}

export function SettingsDialog({ access, info, start, onSaved, onClose }: Props): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const [group, setGroup] = useState(start.group);
  const [failure, setFailure] = useState<string>();
  const [steps, setSteps] = useState<Step[]>(() =>
    (info.replies ?? [info.reply]).map((reply, number) => ({ number, reply })),
  );
  useEffect(() => dialog.current?.showModal(), []);

  /** The browser cannot point at a wrong field that is hidden, so this shows it first. */
  const isValid = (form: HTMLFormElement): boolean => {
    const wrong = form.querySelector<HTMLInputElement>("input:invalid");
    if (!wrong) return true;
    setGroup(wrong.closest("[data-group]")?.getAttribute("data-group") as Group);
    wrong.closest("details")?.setAttribute("open", "");
    requestAnimationFrame(() => wrong.reportValidity());
    return false;
  };
  const save = async (event: SubmitEvent): Promise<void> => {
    event.preventDefault();
    if (!isValid(event.target as HTMLFormElement)) return;
    const form = new FormData(event.target as HTMLFormElement);
    try {
      const replies = steps.map(({ number, reply }) => readReply(form, `reply${number}`, reply));
      const json = {
        ...(replies.length > 1 ? { replies } : { reply: replies[0], replies: null }),
        verify: readVerify(form, info.verify),
        check: form.get("check") || null,
        answer_challenges: form.has("challenges"),
      };
      onSaved(await (await call(access, "", { method: "PATCH", json })).json(), json.verify !== undefined);
      dialog.current?.close();
    } catch (error) {
      setFailure((error as Error).message);
    }
  };
  return (
    <dialog ref={dialog} class="settings" onClose={onClose} aria-label="Settings">
      <form onSubmit={save} noValidate>
        <Tabs<Group> label="Groups of settings" names={GROUPS} selected={group} onSelect={setGroup}>
          <div data-group="Signature" hidden={group !== "Signature"}>
            <SignatureFields verify={info.verify} detected={start.scheme} />
          </div>
          <div data-group="Reply" hidden={group !== "Reply"}>
            <ReplySequence steps={steps} onChange={setSteps} />
            <label class="tick">
              <input type="checkbox" name="challenges" defaultChecked={info.answer_challenges === true} />
              Answer the handshakes of Slack, Meta, Microsoft Graph and CloudEvents
            </label>
          </div>
          <div data-group="Contract" hidden={group !== "Contract"}>
            <CheckField check={info.check} />
          </div>
        </Tabs>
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
