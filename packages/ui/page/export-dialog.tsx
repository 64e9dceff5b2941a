import { shellQuote } from "@wirebin/core/text/html";
import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { type Access, BASE, call, fragmentOf, TOKEN } from "./api.ts";
import { CopyButton } from "./buttons.tsx";

async function downloadHar(access: Access): Promise<void> {
  const href = URL.createObjectURL(await (await call(access, "/har")).blob());
  Object.assign(document.createElement("a"), { href, download: `${access.id}.har` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10_000);
}

/** The ways to take a bin's requests elsewhere. */
export function ExportDialog({ access, onClose }: { access: Access; onClose(): void }): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const [failure, setFailure] = useState<string>();
  useEffect(() => dialog.current?.showModal(), []);
  const query = TOKEN ? `?wirebin_token=${encodeURIComponent(TOKEN)}` : "";
  const command = `wirebin tail ${shellQuote(`${BASE}/ui${query}${fragmentOf(access)}`)}`;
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
        <h2>Save the stored requests</h2>
        {failure && (
          <p class="notice" role="alert">
            {failure}
          </p>
        )}
        <div class="row">
          <button
            type="button"
            onClick={() => downloadHar(access).catch((error: Error) => setFailure(error.message))}
          >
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
