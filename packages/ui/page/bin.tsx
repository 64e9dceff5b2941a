import { shellQuote } from "@wirebin/core/text/html";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { type Access, BASE, call, TOKEN } from "./api.ts";
import { CopyButton } from "./buttons.tsx";
import { Inbox } from "./inbox.tsx";
import { ReplyEditor } from "./reply-editor.tsx";
import { useBin } from "./use-bin.ts";
import { Welcome } from "./welcome.tsx";

export function Bin({ access }: { access: Access }): VNode {
  const { info, requests, refused, state, failure, setInfo, forget } = useBin(access);
  const [isEditing, setEditing] = useState(false);
  const [problem, setProblem] = useState<string>();
  if (failure) return <Welcome problem={failure} />;

  const url = `${BASE}/b/${access.id}${TOKEN ? `?wirebin_token=${encodeURIComponent(TOKEN)}` : ""}`;
  const command = `curl ${shellQuote(url)} -H 'content-type: application/json' -d '{"hello":"world"}'`;
  const deleting = (question: string, path: string, then: () => void) => (): void => {
    setProblem(undefined);
    if (confirm(question))
      call(access, path, { method: "DELETE" }).then(then, (error: Error) => setProblem(error.message));
  };
  return (
    <>
      <header class="row">
        <h1>
          <a href={location.pathname + location.search}>wirebin</a>
        </h1>
        <code class="url">{url}</code>
        <CopyButton label="Copy URL" text={() => url} />
        <span class="state grow" data-state={state}>
          {state}
        </span>
        <button type="button" disabled={!info} onClick={() => setEditing(true)}>
          Reply: {info?.reply.status}
        </button>
        <button type="button" onClick={deleting("Clear all requests?", "/requests", forget)}>
          Clear
        </button>
        <button type="button" onClick={deleting("Delete this bin?", "", () => location.assign("#"))}>
          Delete
        </button>
      </header>
      {state === "offline" && (
        <p class="notice banner" role="alert">
          Connection lost. Reconnecting; what the bin stores meanwhile will appear.
        </p>
      )}
      {refused && (
        <p class="notice banner" role="status">
          {refused.count} refused and not shown. The last, at{" "}
          {new Date(refused.last.timestamp).toLocaleString()}, got a {refused.last.status}:{" "}
          {refused.last.cause}
        </p>
      )}
      {problem && (
        <p class="notice banner" role="alert">
          {problem}
        </p>
      )}
      {requests.length > 0 ? (
        <Inbox requests={requests} />
      ) : (
        <main class="centred">
          <h2>Waiting for the first request</h2>
          <p class="soft">Point a sender at the URL above, with any method and any path below it. Or try:</p>
          <pre>{command}</pre>
          <CopyButton label="Copy the command" text={() => command} />
          <p class="soft">
            This page's address holds the key, so bookmark it and keep it private.
            {info && ` The bin lasts until ${new Date(info.expires_at).toLocaleString()}.`}
          </p>
        </main>
      )}
      {isEditing && info && (
        <ReplyEditor access={access} reply={info.reply} onSaved={setInfo} onClose={() => setEditing(false)} />
      )}
    </>
  );
}
