import { shellQuote } from "@wirebin/core/text/html";
import type { VNode } from "preact";
import { useEffect, useLayoutEffect, useState } from "preact/hooks";
import { type Access, BASE, type BinInfo, call, fragmentOf } from "./api.ts";
import { CopyButton } from "./buttons.tsx";
import type { OpenBin } from "./detail.tsx";
import { eventName } from "./event-name.ts";
import { ExportDialog } from "./export-dialog.tsx";
import { Inbox } from "./inbox.tsx";
import { Notices } from "./notices.tsx";
import { subTarget } from "./row.tsx";
import { SettingsDialog, type SettingsStart } from "./settings-dialog.tsx";
import { forgetBin, rememberedBin, updateBin } from "./storage.ts";
import { Toolbar } from "./toolbar.tsx";
import { useBin } from "./use-bin.ts";
import { Welcome } from "./welcome.tsx";

/** How much of the newest request the list of remembered bins has. */
const MAX_LATEST = 40;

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

/** Names the tab after the bin, with the number of requests that arrived while it was hidden. */
function useTitle(id: string, unseen: number): void {
  useLayoutEffect(() => {
    document.title = `${unseen > 0 ? `(${unseen}) ` : ""}${rememberedBin(id)?.name ?? id} · wirebin`;
    return () => {
      document.title = "wirebin";
    };
  }, [id, unseen]);
}

export function Bin({ access }: { access: Access }): VNode {
  const bin = useBin(access);
  const { info, requests, state } = bin;
  const [dialog, setDialog] = useState<SettingsStart | "export">();
  const [problem, setProblem] = useState<string>();
  useTitle(access.id, bin.unseen);
  const latest = requests[0] && `${requests[0].method} ${eventName(requests[0]) ?? subTarget(requests[0])}`;
  useEffect(() => {
    if (latest) updateBin(access.id, { latest: latest.slice(0, MAX_LATEST) });
  }, [access.id, latest]);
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
  const openBin: OpenBin = {
    access,
    url,
    hasSecret: info?.verify !== undefined,
    onEnterSecret: isUsable ? (scheme) => setDialog({ group: "Signature", scheme }) : undefined,
  };
  const onSaved = (saved: BinInfo, hasVerifyChanged: boolean): void => {
    bin.setInfo(saved);
    if (hasVerifyChanged) attempt(bin.refreshVerdicts());
  };
  return (
    <>
      <Toolbar
        bin={bin}
        url={url}
        isUsable={isUsable}
        onSettings={() => setDialog({ group: "Signature" })}
        onReply={() => setDialog({ group: "Reply" })}
        onExport={() => setDialog("export")}
        onClear={deleting("Clear all requests?", "/requests", bin.forget)}
        onDelete={deleting("Delete this bin?", "", leave)}
      />
      <Notices bin={bin} problem={problem} onRecreate={() => attempt(recreate(access.id, info))} />
      {requests.length > 0 ? (
        <Inbox bin={openBin} requests={requests} />
      ) : (
        <main class="centred">
          {isUsable && (
            <>
              <h2>Waiting for the first request</h2>
              <p class="soft">
                Point a sender at the bin's URL, with any method and any path below it. Or try:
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
      {typeof dialog === "object" && info && (
        <SettingsDialog access={access} info={info} start={dialog} onSaved={onSaved} onClose={close} />
      )}
      {dialog === "export" && <ExportDialog access={access} requests={requests} onClose={close} />}
    </>
  );
}
