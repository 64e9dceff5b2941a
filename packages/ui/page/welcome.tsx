import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { type Access, call, fragmentOf } from "./api.ts";
import { forgetBin, rememberedBins } from "./storage.ts";

function open(access: Access): void {
  location.hash = fragmentOf(access);
}

function RememberedBins(): VNode | null {
  const [bins, setBins] = useState(rememberedBins);
  const forget = (id: string): void => {
    forgetBin(id);
    setBins(rememberedBins());
  };
  if (bins.length === 0) return null;
  return (
    <section class="remembered">
      <h2>This browser's bins</h2>
      <ul>
        {bins.map((bin) => (
          <li key={bin.id} class="row">
            <a class="grow" href={fragmentOf(bin)}>
              <code>{bin.id}</code>
            </a>
            <button type="button" aria-label={`Forget ${bin.id}`} onClick={() => forget(bin.id)}>
              Forget
            </button>
          </li>
        ))}
      </ul>
    </section>
  );
}

export function Welcome({ problem }: { problem?: string }): VNode {
  const [failure, setFailure] = useState(problem);
  const create = (): Promise<void> =>
    call(undefined, "", { method: "POST" })
      .then((response) => response.json())
      .then(open, (error: Error) => setFailure(error.message));
  const openExisting = (event: SubmitEvent): void => {
    event.preventDefault();
    const form = new FormData(event.target as HTMLFormElement);
    open({ id: String(form.get("id")), key: String(form.get("key")) });
  };
  return (
    <main class="centred">
      <h1>wirebin</h1>
      <p class="soft">Get a private URL, point a webhook at it, and watch each request arrive.</p>
      {failure && (
        <p class="notice" role="alert">
          {failure}
        </p>
      )}
      <button type="button" class="primary" onClick={create}>
        Create a bin
      </button>
      <RememberedBins />
      <details>
        <summary class="soft">Open a bin that you have</summary>
        <form class="row" onSubmit={openExisting}>
          <input name="id" class="grow" required placeholder="Name" aria-label="Name" />
          <input name="key" class="grow" required type="password" placeholder="Key" aria-label="Key" />
          <button type="submit">Open</button>
        </form>
      </details>
    </main>
  );
}
