import type { VNode } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { Compare } from "./compare.tsx";
import { Detail, type OpenBin, type Tab } from "./detail.tsx";
import { anyWord, matcher } from "./filter.ts";
import { FilterPattern } from "./highlight.tsx";
import { RowSummary } from "./row.tsx";
import { rememberedBin, updateBin } from "./storage.ts";
import { type Row, rowKey } from "./use-bin.ts";

/** The list of requests, and the one or two that are open. Until one is picked, the newest is. */
export function Inbox({ bin, requests }: { bin: OpenBin; requests: readonly Row[] }): VNode {
  const [filter, setFilter] = useState("");
  const [picked, setPicked] = useState(() => rememberedBin(bin.access.id)?.selected);
  const [pinnedRow, setPinned] = useState<Row>();
  const [tab, setTab] = useState<Tab>();
  const search = useRef<HTMLInputElement>(null);
  const list = useRef<HTMLUListElement>(null);
  const shown = useMemo(() => requests.filter(matcher(filter)), [requests, filter]);
  const pattern = useMemo(() => anyWord(filter), [filter]);
  const current = shown.find((request) => rowKey(request) === picked) ?? shown[0];
  const isPinned = (request: Row): boolean =>
    pinnedRow !== undefined && rowKey(pinnedRow) === rowKey(request);
  // The listed row has the latest verdict.
  const pinned = requests.find(isPinned) ?? pinnedRow;
  const pick = (key: string | undefined): void => {
    setPicked(key);
    updateBin(bin.access.id, { selected: key });
  };

  const focusRow = (index: number): void => {
    const button = list.current?.querySelectorAll("button")[index];
    button?.focus();
    button?.click();
  };
  /** Does what a key stands for, and says whether it stands for anything. */
  const act = (key: string, target: HTMLElement): boolean => {
    const position = current ? shown.indexOf(current) : -1;
    const isTyping = target === search.current;
    const isInList = list.current?.contains(target);
    const moves: Record<string, number> = {
      ...((isTyping || isInList) && { ArrowDown: position + 1, ArrowUp: position - 1 }),
      ...(isInList && { Home: 0, End: shown.length - 1 }),
      ...(!isTyping && { j: position + 1, k: position - 1 }),
    };
    const move = moves[key];
    if (move !== undefined) focusRow(move);
    else if (isTyping && (key === "Enter" || key === "Escape")) {
      target.blur();
      if (filter) focusRow(position);
      else list.current?.querySelectorAll("button")[position]?.focus();
      if (key === "Escape") setFilter("");
    } else if (isTyping) return false;
    else if (key === "/") search.current?.focus();
    else if (key === "c") setPinned(current);
    else {
      // Esc also closes a menu, so the browser must still see it.
      if (key === "Escape") setPinned(undefined);
      return false;
    }
    return true;
  };
  const latestAct = useRef(act);
  latestAct.current = act;
  useEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      const target = event.target as HTMLElement;
      if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing || target.closest("dialog"))
        return;
      if (latestAct.current(event.key, target)) event.preventDefault();
    };
    addEventListener("keydown", onKey);
    return () => removeEventListener("keydown", onKey);
  }, []);

  return (
    <FilterPattern.Provider value={pattern}>
      <main class="inbox">
        <nav aria-label="Requests">
          <input
            ref={search}
            type="search"
            placeholder="Filter"
            aria-label="Filter"
            value={filter}
            onInput={(event) => setFilter(event.currentTarget.value)}
          />
          <ul ref={list}>
            {shown.map((request) => (
              <li key={rowKey(request)}>
                <button
                  type="button"
                  tabIndex={request === current ? 0 : -1}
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
        <div class="pane" key={current && rowKey(current)}>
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
              <Detail
                bin={bin}
                request={current}
                chosenTab={tab}
                onChooseTab={setTab}
                onCompare={() => setPinned(current)}
              />
            ))}
        </div>
      </main>
    </FilterPattern.Provider>
  );
}
