import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { type Access, call, fragmentOf } from "./api.ts";
import { forgetBin, type RememberedBin, rememberBin, rememberedBins, updateBin } from "./storage.ts";

function open(access: Access): void {
  location.hash = fragmentOf(access);
}

const MAX_NAME = 60;
const DATE = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

function RememberedBins(): VNode | null {
  const [bins, setBins] = useState(rememberedBins);
  const forget = (id: string): void => {
    forgetBin(id);
    setBins(rememberedBins());
  };
  const rename = ({ id, name }: RememberedBin): void => {
    const answer = prompt("What should this browser call the bin?", name);
    if (answer !== null) updateBin(id, { name: answer.trim().slice(0, MAX_NAME) || undefined });
    setBins(rememberedBins());
  };
  if (bins.length === 0) return null;
  return (
    <section class="remembered">
      <h2>This browser's bins</h2>
      <ul>
        {bins.map((bin) => (
          <li key={bin.id} class="row">
            <div class="grow">
              <a href={fragmentOf(bin)}>{bin.name ?? bin.id}</a>
              <small class="soft">
                {[bin.openedAt && `Opened ${DATE.format(bin.openedAt)}`, bin.latest]
                  .filter(Boolean)
                  .join(" · ")}
              </small>
            </div>
            <button type="button" aria-label={`Rename ${bin.name ?? bin.id}`} onClick={() => rename(bin)}>
              Rename
            </button>
            <button type="button" aria-label={`Forget ${bin.name ?? bin.id}`} onClick={() => forget(bin.id)}>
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
  const create = async (event: SubmitEvent): Promise<void> => {
    event.preventDefault();
    const name = String(new FormData(event.target as HTMLFormElement).get("name")).trim() || undefined;
    try {
      const access: Access = await (await call(undefined, "", { method: "POST" })).json();
      rememberBin(access);
      updateBin(access.id, { name });
      open(access);
    } catch (error) {
      setFailure((error as Error).message);
    }
  };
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
      <form class="row create" onSubmit={create}>
        <input
          name="name"
          class="grow"
          maxLength={MAX_NAME}
          placeholder="Name (optional)"
          aria-label="Name (optional)"
        />
        <button type="submit" class="primary">
          Create a bin
        </button>
      </form>
      <RememberedBins />
      <details>
        <summary class="soft">Open a bin that you have</summary>
        <form class="row" onSubmit={openExisting}>
          <input name="id" class="grow" required placeholder="Id" aria-label="Id" />
          <input name="key" class="grow" required type="password" placeholder="Key" aria-label="Key" />
          <button type="submit">Open</button>
        </form>
      </details>
    </main>
  );
}
