import type { VNode } from "preact";
import type { BinInfo } from "./api.ts";
import { CopyButton } from "./buttons.tsx";
import type { LiveBin } from "./use-bin.ts";

interface Props {
  readonly bin: LiveBin;
  readonly url: string;
  /** Whether the server has the bin, and lets this page change it. */
  readonly isUsable: boolean;
  onSettings(): void;
  onReply(): void;
  onExport(): void;
  onClear(): void;
  onDelete(): void;
}

function replyLabel({ reply, replies = [reply] }: BinInfo): string {
  const outcomes = replies.map(({ fault, status }) => fault ?? status);
  return outcomes.slice(0, 3).join(", ") + (outcomes.length > 3 ? ", …" : "");
}

export function Toolbar({ bin: { info, state, requests }, url, isUsable, ...actions }: Props): VNode {
  const item = (label: string, onClick: () => void, isEnabled = isUsable): VNode => (
    <button
      type="button"
      disabled={!isEnabled}
      onClick={onClick}
      popovertarget="more"
      popovertargetaction="hide"
    >
      {label}
    </button>
  );
  return (
    <header class="toolbar">
      <h1>
        <a href={location.pathname + location.search}>wirebin</a>
      </h1>
      {info && <code class="url">{url}</code>}
      {info && <CopyButton label="Copy URL" text={() => url} />}
      <span class="state" data-state={state}>
        {state}
      </span>
      <button type="button" disabled={!isUsable} onClick={actions.onSettings}>
        Settings
      </button>
      {/* A menu on a narrow screen. On a wide one, the style sheet lays its buttons out in the row. */}
      <button type="button" class="more" popovertarget="more" aria-label="More">
        ⋯
      </button>
      <div id="more" popover="auto">
        {info && item(`Reply: ${replyLabel(info)}`, actions.onReply)}
        {item("Export", actions.onExport, isUsable || (state === "gone" && requests.length > 0))}
        {item("Clear", actions.onClear)}
        {item("Delete", actions.onDelete)}
      </div>
    </header>
  );
}
