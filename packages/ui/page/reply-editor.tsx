import type { BinReply } from "@wirebin/core";
import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { type Access, type BinInfo, call } from "./api.ts";

interface Props {
  readonly access: Access;
  readonly reply: BinReply;
  onSaved(info: BinInfo): void;
  onClose(): void;
}

export function ReplyEditor({ access, reply, onSaved, onClose }: Props): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const [failure, setFailure] = useState<string>();
  useEffect(() => dialog.current?.showModal(), []);

  const save = async (event: SubmitEvent): Promise<void> => {
    event.preventDefault();
    const field = (name: string): string => String(new FormData(event.target as HTMLFormElement).get(name));
    try {
      const changed = {
        status: Number(field("status")),
        delay_ms: Number(field("delay")),
        headers: parseHeaders(field("headers")),
        body: field("body") || null,
      };
      onSaved(await (await call(access, "", { method: "PATCH", json: { reply: changed } })).json());
      dialog.current?.close();
    } catch (error) {
      setFailure((error as Error).message);
    }
  };
  const lines = Object.entries<string | string[]>(reply.headers).flatMap(([name, all]) =>
    [all].flat().map((value) => `${name}: ${value}`),
  );
  return (
    <dialog ref={dialog} onClose={onClose} aria-label="Edit the reply">
      <form onSubmit={save}>
        <h2>What senders get back</h2>
        <div class="halves">
          <label>
            Status
            <input
              name="status"
              type="number"
              min={200}
              max={599}
              required
              defaultValue={String(reply.status)}
            />
          </label>
          <label>
            Delay in ms
            <input name="delay" type="number" min={0} required defaultValue={String(reply.delay_ms)} />
          </label>
        </div>
        <label>
          Headers, one a line
          <textarea
            name="headers"
            rows={3}
            placeholder="Content-Type: application/json"
            defaultValue={lines.join("\n")}
          />
        </label>
        <label>
          Body
          <textarea
            name="body"
            rows={6}
            placeholder="If empty: the request's id, as JSON"
            defaultValue={reply.body ?? ""}
          />
        </label>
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
      </form>
    </dialog>
  );
}

function parseHeaders(text: string): Record<string, string[]> {
  const headers = new Map<string, string[]>();
  for (const line of text.split(/\r?\n/).filter((each) => each.trim())) {
    const [name = "", value] = line.split(/:(.*)/).map((part) => part.trim());
    if (value === undefined) throw new Error(`"${line}" is not Name: value`);
    headers.set(name, [...(headers.get(name) ?? []), value]);
  }
  return Object.fromEntries(headers);
}
