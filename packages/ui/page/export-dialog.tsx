import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { Access } from "./api.ts";
import { CopyButton, download } from "./buttons.tsx";
import { tailCommand } from "./commands.ts";
import { harFile } from "./har-file.ts";
import type { Row } from "./use-bin.ts";

interface Props {
  readonly access: Access;
  readonly requests: readonly Row[];
  onClose(): void;
}

/** The ways to take a bin's requests elsewhere. */
export function ExportDialog({ access, requests, onClose }: Props): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const [failure, setFailure] = useState<string>();
  useEffect(() => dialog.current?.showModal(), []);
  const command = tailCommand(access);
  const save = (): Promise<void> =>
    harFile(access, requests).then(
      (text) => download(`${access.id}.har`, text),
      (error: Error) => setFailure(error.message),
    );
  return (
    <dialog ref={dialog} onClose={onClose} aria-label="Export">
      <h2>Follow it in a terminal</h2>
      <p class="soft">
        Add <code>--forward http://localhost:3000/hook</code> to send each request on to your app. Keep the
        command private: it opens the bin.
      </p>
      <pre>{command}</pre>
      <CopyButton label="Copy the tail command" text={() => command} />
      <section>
        <h2>Save the requests</h2>
        <p class="soft">The file has all that the bin holds, and those that are now only on this page.</p>
        {failure && (
          <p class="notice" role="alert">
            {failure}
          </p>
        )}
        <div class="row">
          <button type="button" onClick={save}>
            Download HAR
          </button>
          <span class="grow" />
          <button type="button" onClick={() => dialog.current?.close()}>
            Close
          </button>
        </div>
      </section>
    </dialog>
  );
}
