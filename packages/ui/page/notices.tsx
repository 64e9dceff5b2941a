import type { ComponentChildren, VNode } from "preact";
import type { LiveBin } from "./use-bin.ts";

function Banner({ role, children }: { role: "alert" | "status"; children: ComponentChildren }): VNode {
  return (
    <p class="notice banner" role={role}>
      {children}
    </p>
  );
}

interface Props {
  readonly bin: LiveBin;
  /** Why the user's last action failed. */
  readonly problem: string | undefined;
  onRecreate(): void;
}

/** Says what the list lacks, and what has happened to the bin. */
export function Notices({ bin, problem, onRecreate }: Props): VNode {
  const { state, info, dropped, refused, unlisted } = bin;
  return (
    <div>
      {state === "offline" && (
        <Banner role="alert">
          Connection lost. Reconnecting; what the bin stores meanwhile will appear.
        </Banner>
      )}
      {state === "locked" && <Banner role="alert">{bin.failure}. Reload the page to start again.</Banner>}
      {state === "gone" && (
        <Banner role="alert">
          This bin is gone: the server restarted, or the bin expired or was deleted. Senders get an error.{" "}
          {info?.verify && "A new one needs its signing secret again. "}
          {info?.sender_url && "A new one has another sender URL. "}
          <button type="button" onClick={onRecreate}>
            Create it again
          </button>
        </Banner>
      )}
      {bin.hasRestarted && (
        <Banner role="status">
          The bin started afresh, as it does when the server restarts. Earlier requests are now only on this
          page.
        </Banner>
      )}
      {dropped > 0 && (
        <Banner role="status">
          {dropped} dropped: the bin was full, and let its oldest requests go. See --max-bin-requests and
          --max-bin-bytes.
        </Banner>
      )}
      {unlisted > 0 && (
        <Banner role="status">{unlisted} older not listed: the page keeps only the newest.</Banner>
      )}
      {refused && (
        <Banner role="status">
          {refused.count} refused and not shown. The last, at{" "}
          {new Date(refused.last.timestamp).toLocaleString()}, got a {refused.last.status}:{" "}
          {refused.last.cause}
        </Banner>
      )}
      {problem && <Banner role="alert">{problem}</Banner>}
    </div>
  );
}
