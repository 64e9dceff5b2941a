import type { VNode } from "preact";
import { useState } from "preact/hooks";

/** The Clipboard API exists only on HTTPS and localhost, and wirebin often has neither. */
async function copy(text: string): Promise<void> {
  if (navigator.clipboard) return navigator.clipboard.writeText(text);
  const fill = (event: ClipboardEvent): void => {
    event.clipboardData?.setData("text/plain", text);
    event.preventDefault();
  };
  document.addEventListener("copy", fill, { once: true });
  if (!document.execCommand("copy")) throw new Error("Copying was refused");
}

export function CopyButton({ label, text }: { label: string; text: () => string }): VNode {
  const [result, setResult] = useState<string>();
  const run = async (): Promise<void> => {
    setResult(
      await copy(text()).then(
        () => "Copied",
        () => "Could not copy",
      ),
    );
    setTimeout(() => setResult(undefined), 1200);
  };
  return (
    <button type="button" onClick={run} aria-live="polite">
      {result ?? label}
    </button>
  );
}

export function download(name: string, content: Uint8Array | string): void {
  const blob = new Blob([content as BlobPart], { type: "application/octet-stream" });
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10_000);
}

export function DownloadButton({ name, bytes }: { name: string; bytes: () => Uint8Array }): VNode {
  return (
    <button type="button" onClick={() => download(name, bytes())}>
      Download
    </button>
  );
}
