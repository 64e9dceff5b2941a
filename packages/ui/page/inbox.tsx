import type { VNode } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Captured } from "./api.ts";
import { Compare } from "./compare.tsx";
import { Detail } from "./detail.tsx";
import { sizeOf, targetOf } from "./render.ts";

/** The list of requests, and the one or two that are open. Until one is picked, the newest is. */
export function Inbox({ requests }: { requests: readonly Captured[] }): VNode {
  const [filter, setFilter] = useState("");
  const [pickedId, setPickedId] = useState<number>();
  const [pinned, setPinned] = useState<Captured>();
  const search = useRef<HTMLInputElement>(null);
  const list = useRef<HTMLUListElement>(null);
  const shown = useMemo(() => requests.filter(matcher(filter)), [requests, filter]);
  const current = shown.find(({ id }) => id === pickedId) ?? shown[0];

  useEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      const target = event.target as HTMLElement;
      if (event.ctrlKey || event.metaKey || event.altKey || target.closest("dialog")) return;
      const isTyping = target === search.current;
      const arrows = isTyping || target.closest("ul") ? { ArrowDown: 1, ArrowUp: -1 } : {};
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
            <li key={request.id}>
              <button
                type="button"
                aria-current={request === current}
                data-pinned={request.id === pinned?.id}
                onClick={() => setPickedId(request.id)}
              >
                <span class="method" data-method={request.method}>
                  {request.method}
                </span>
                <code>{targetOf(request).replace(/^.*?\/b\/[^/?]+\/?/, "/")}</code>
                <span class="soft">#{request.id}</span>
                <span class="soft">
                  {new Date(request.timestamp).toLocaleTimeString()} · {sizeOf(request.body_bytes)}
                  {request.warnings && " · warning"}
                </span>
              </button>
            </li>
          ))}
        </ul>
        <p class="soft keys">
          {shown.length} of {requests.length} · <kbd>j</kbd> <kbd>k</kbd> move, <kbd>/</kbd> filter,{" "}
          <kbd>c</kbd> compare
        </p>
      </nav>
      <div class="pane">
        {pinned && pinned.id === current?.id && (
          <p class="notice" role="status">
            Pick another request to compare with #{pinned.id}.
          </p>
        )}
        {!current && <p class="soft">No request matches the filter.</p>}
        {current &&
          (pinned && pinned.id !== current.id ? (
            <Compare pair={[pinned, current]} onClose={() => setPinned(undefined)} />
          ) : (
            <Detail key={current.id} request={current} onCompare={() => setPinned(current)} />
          ))}
      </div>
    </main>
  );
}

/** Every word must be somewhere in the target, the headers or the start of the body. */
function matcher(filter: string): (request: Captured) => boolean {
  const words = filter.toLowerCase().split(/\s+/).filter(Boolean);
  return (request) => {
    if (words.length === 0) return true;
    const { method, headers, query, body_text = "" } = request;
    const text = [
      method,
      targetOf(request),
      Object.values(query),
      Object.entries(headers),
      body_text.slice(0, 100_000),
    ]
      .join(" ")
      .toLowerCase();
    return words.every((word) => text.includes(word));
  };
}
