import { shellQuote } from "@wirebin/core/text/html";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { type Access, BASE, type BinInfo, call, fragmentOf } from "./api.ts";
import { CopyButton } from "./buttons.tsx";
import { ExportDialog } from "./export-dialog.tsx";
import { Inbox } from "./inbox.tsx";
import { Notices } from "./notices.tsx";
import { SettingsDialog } from "./settings-dialog.tsx";
import { forgetBin } from "./storage.ts";
import { useBin } from "./use-bin.ts";
import { Welcome } from "./welcome.tsx";

/** The URL to give a sender. It is built on the page's own, since the server may not know of a proxy. */
function senderUrl(id: string, info: BinInfo | undefined): string {
  const secret = info?.sender_url?.split("/").pop();
  return secret ? `${BASE}/s/${id}/${secret}` : `${BASE}/b/${id}`;
}

/** Creates a bin that is gone anew, with the settings that are known, and moves to its new key. */
async function recreate(name: string, info: BinInfo | undefined): Promise<void> {
  const { reply, replies, check, answer_challenges } = info ?? {};
  const json = { name, reply, replies, check, answer_challenges };
  location.replace(fragmentOf(await (await call(undefined, "", { method: "POST", json })).json()));
}

function replyLabel({ reply, replies = [reply] }: BinInfo): string {
  const outcomes = replies.map(({ fault, status }) => fault ?? status);
  return outcomes.slice(0, 3).join(", ") + (outcomes.length > 3 ? ", …" : "");
}

export function Bin({ access }: { access: Access }): VNode {
  const bin = useBin(access);
  const { info, requests, state } = bin;
  const [dialog, setDialog] = useState<"settings" | "export">();
  const [problem, setProblem] = useState<string>();
  if (state === "locked" && requests.length === 0) return <Welcome problem={bin.failure} />;

  const url = senderUrl(access.id, info);
  const command = `curl ${shellQuote(url)} -H 'content-type: application/json' -d '{"hello":"world"}'`;
  const attempt = (action: Promise<void>): void => {
    setProblem(undefined);
    action.catch((error: Error) => setProblem(error.message));
  };
  const deleting = (question: string, path: string, then: () => void) => (): void => {
    if (confirm(question)) attempt(call(access, path, { method: "DELETE" }).then(then));
  };
  const leave = (): void => {
    forgetBin(access.id);
    location.assign("#");
  };
  const close = (): void => setDialog(undefined);
  const isUsable = info !== undefined && state !== "gone" && state !== "locked";
  return (
    <>
      <header class="row">
        <h1>
          <a href={location.pathname + location.search}>wirebin</a>
        </h1>
        {info && <code class="url">{url}</code>}
        {info && <CopyButton label="Copy URL" text={() => url} />}
        <span class="state grow" data-state={state}>
          {state}
        </span>
        <button type="button" disabled={!isUsable} onClick={() => setDialog("settings")}>
          Settings{info && <span class="soft"> · Reply: {replyLabel(info)}</span>}
        </button>
        <button type="button" disabled={!isUsable} onClick={() => setDialog("export")}>
          Export
        </button>
        <button
          type="button"
          disabled={!isUsable}
          onClick={deleting("Clear all requests?", "/requests", bin.forget)}
        >
          Clear
        </button>
        <button type="button" disabled={!isUsable} onClick={deleting("Delete this bin?", "", leave)}>
          Delete
        </button>
      </header>
      <Notices bin={bin} problem={problem} onRecreate={() => attempt(recreate(access.id, info))} />
      {requests.length > 0 ? (
        <Inbox binId={access.id} requests={requests} />
      ) : (
        <main class="centred">
          {isUsable && (
            <>
              <h2>Waiting for the first request</h2>
              <p class="soft">
                Point a sender at the URL above, with any method and any path below it. Or try:
              </p>
              <pre>{command}</pre>
              <CopyButton label="Copy the command" text={() => command} />
              <p class="soft">
                This page's address holds the key, so keep it private. The bin lasts until{" "}
                {new Date(info.expires_at).toLocaleString()}.
              </p>
            </>
          )}
        </main>
      )}
      {dialog === "settings" && info && (
        <SettingsDialog access={access} info={info} onSaved={bin.setInfo} onClose={close} />
      )}
      {dialog === "export" && <ExportDialog access={access} onClose={close} />}
    </>
  );
}
