import type { VNode } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { Compare } from "./compare.tsx";
import { Detail } from "./detail.tsx";
import { matcher } from "./filter.ts";
import { RowSummary } from "./row.tsx";
import { rememberedBins, rememberSelection } from "./storage.ts";
import { type Row, rowKey } from "./use-bin.ts";

/** The list of requests, and the one or two that are open. Until one is picked, the newest is. */
export function Inbox({ binId, requests }: { binId: string; requests: readonly Row[] }): VNode {
  const [filter, setFilter] = useState("");
  const [picked, setPicked] = useState(() => rememberedBins().find(({ id }) => id === binId)?.selected);
  const [pinned, setPinned] = useState<Row>();
  const search = useRef<HTMLInputElement>(null);
  const list = useRef<HTMLUListElement>(null);
  const shown = useMemo(() => requests.filter(matcher(filter)), [requests, filter]);
  const current = shown.find((request) => rowKey(request) === picked) ?? shown[0];
  const isPinned = (request: Row): boolean => pinned !== undefined && rowKey(pinned) === rowKey(request);
  const pick = (key: string | undefined): void => {
    setPicked(key);
    rememberSelection(binId, key);
  };

  useEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      const target = event.target as HTMLElement;
      if (event.ctrlKey || event.metaKey || event.altKey || target.closest("dialog")) return;
      const isTyping = target === search.current;
      if (!isTyping && target.matches("input, textarea, select")) return;
      const arrows = isTyping || list.current?.contains(target) ? { ArrowDown: 1, ArrowUp: -1 } : {};
      const step = ({ ...arrows, ...(!isTyping && { j: 1, k: -1 }) } as Record<string, number>)[event.key];
      if (step && current) {
        const next = list.current?.querySelectorAll("button")[shown.indexOf(current) + step];
        next?.focus();
        next?.click();
      } else if (event.key === "Escape") setPinned(undefined);
      else if (event.key === "/" && !isTyping) search.current?.focus();
      else if (event.key === "c" && !isTyping) setPinned(current);
      else return;
      if (event.key !== "Escape") event.preventDefault();
    };
    addEventListener("keydown", onKey);
    return () => removeEventListener("keydown", onKey);
  }, [shown, current]);

  return (
    <main class="inbox">
      <nav aria-label="Requests">
        <input
          ref={search}
          type="search"
          placeholder="Filter"
          aria-label="Filter"
          onInput={(event) => setFilter(event.currentTarget.value)}
        />
        <ul ref={list}>
          {shown.map((request) => (
            <li key={rowKey(request)}>
              <button
                type="button"
                aria-current={request === current}
                data-pinned={isPinned(request)}
                onClick={() => pick(rowKey(request))}
              >
                <RowSummary request={request} />
              </button>
            </li>
          ))}
        </ul>
        {picked !== undefined && (
          <button type="button" class="follow" onClick={() => pick(undefined)}>
            Follow the newest
          </button>
        )}
        <p class="soft keys">
          {shown.length} of {requests.length} listed · <kbd>j</kbd> <kbd>k</kbd> move, <kbd>/</kbd> filter,{" "}
          <kbd>c</kbd> compare
        </p>
      </nav>
      <div class="pane">
        {pinned && current && isPinned(current) && (
          <p class="notice" role="status">
            Pick another request to compare with #{pinned.id}.
          </p>
        )}
        {!current && <p class="soft">No request matches the filter.</p>}
        {current &&
          (pinned && !isPinned(current) ? (
            <Compare pair={[pinned, current]} onClose={() => setPinned(undefined)} />
          ) : (
            <Detail key={rowKey(current)} request={current} onCompare={() => setPinned(current)} />
          ))}
      </div>
    </main>
  );
}
