import type { Verify } from "@wirebin/core";
import type { VNode } from "preact";
import { useContext, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Access } from "./api.ts";
import { Body } from "./body.tsx";
import { viewWithMatch } from "./body-formats.ts";
import { CopyButton } from "./buttons.tsx";
import { replayCommand } from "./commands.ts";
import { asCurl } from "./curl.ts";
import { FilterPattern, Highlighted } from "./highlight.tsx";
import { NamedValues } from "./parts.tsx";
import { Raw } from "./raw.tsx";
import {
  headerSections,
  headersOf,
  replyOf,
  rowsOf,
  type Shown,
  senderOf,
  sizeOf,
  targetOf,
} from "./render.ts";
import { Tabs } from "./tabs.tsx";
import type { Row } from "./use-bin.ts";
import { VerdictBox } from "./verdict-box.tsx";

const TABS = ["Body", "Headers", "Query", "Raw"] as const;
export type Tab = (typeof TABS)[number];

/** What the view of a request needs of its bin. */
export interface OpenBin {
  readonly access: Access;
  /** The URL for senders. */
  readonly url: string;
  readonly hasSecret: boolean;
  readonly onEnterSecret: ((scheme: Verify["scheme"]) => void) | undefined;
}

interface Props {
  readonly bin: OpenBin;
  readonly request: Row;
  /** The tab that the user chose last, for this request or another. */
  readonly chosenTab: Tab | undefined;
  onChooseTab(tab: Tab): void;
  onCompare(): void;
}

export function Detail({ bin, request, chosenTab, onChooseTab, onCompare }: Props): VNode {
  const { method, timestamp, version, warnings = [] }: Shown = request;
  const pattern = useContext(FilterPattern);
  const article = useRef<HTMLElement>(null);
  const query = rowsOf(request.query);

  // The filter's match decides the tab, until the user chooses one while that filter is on.
  const [overruled, setOverruled] = useState<RegExp>();
  const matching = useMemo(() => (pattern ? tabsWithMatch(request, pattern) : []), [request, pattern]);
  const usual = chosenTab ?? (request.body_bytes === 0 ? "Headers" : "Body");
  const tab = pattern === overruled || matching.includes(usual) ? usual : (matching[0] ?? usual);
  const choose = (chosen: Tab): void => {
    setOverruled(pattern);
    onChooseTab(chosen);
  };
  useLayoutEffect(() => {
    const match = article.current?.querySelector("[role=tabpanel] .match");
    match?.scrollIntoView({ block: "center" });
  }, [pattern, tab]);

  const facts = [
    `#${request.id} from ${senderOf(request)}`,
    new Date(timestamp).toLocaleString(),
    replyOf(request),
  ];
  return (
    <article ref={article} class="detail" aria-label={`Request ${request.id}`}>
      <VerdictBox request={request} hasSecret={bin.hasSecret} onEnterSecret={bin.onEnterSecret} />
      <h2>
        <span class="method" data-method={method}>
          {method}
        </span>{" "}
        <code>
          <Highlighted text={targetOf(request)} />
        </code>{" "}
        {version && <code class="soft size">{version}</code>}
      </h2>
      <div class="row facts">
        <span class="soft grow">{facts.filter(Boolean).join(" · ")}</span>
        <button type="button" onClick={onCompare}>
          Compare
        </button>
        <CopyButton label="Copy as curl" text={() => asCurl(request, bin.url)} />
        {/* After a restart, its id would name another request. */}
        {!request.isEarlier && (
          <CopyButton label="Copy as replay" text={() => replayCommand(bin.access, request.id)} />
        )}
      </div>
      {warnings.map((warning) => (
        <p class="notice" key={warning}>
          <code>{warning.code}</code> <Highlighted text={warning.message} />
        </p>
      ))}
      <Tabs
        label="Parts of the request"
        names={TABS}
        selected={tab}
        notes={{
          Body: request.body_bytes === 0 ? "" : sizeOf(request.body_bytes),
          Headers: headersOf(request).length,
          Query: query.length,
        }}
        onSelect={choose}
      >
        {/* A new filter draws the panel afresh, around its match. */}
        <div key={pattern?.source}>
          {tab === "Body" && <Body request={request} />}
          {tab === "Headers" && <HeaderTables request={request} />}
          {tab === "Query" && <NamedValues rows={query} />}
          {tab === "Query" && query.length === 0 && <p class="soft">The request has no query.</p>}
          {tab === "Raw" && <Raw request={request} />}
        </div>
      </Tabs>
      <MayDiffer request={request} />
    </article>
  );
}

function tabsWithMatch(request: Shown, pattern: RegExp): Tab[] {
  const has = (rows: readonly string[][]): boolean => rows.some((row) => pattern.test(row.join(": ")));
  const found: Record<Tab, boolean> = {
    Body: viewWithMatch(request, pattern) !== undefined,
    Headers: headerSections(request).some(([, rows]) => has(rows)),
    Query: has(rowsOf(request.query)),
    Raw: has([...headersOf(request), [request.body_text ?? ""]]),
  };
  return TABS.filter((tab) => found[tab]);
}

function HeaderTables({ request }: { request: Shown }): VNode {
  return (
    <>
      {headerSections(request).map(([title, rows], at) => (
        <NamedValues key={title} rows={rows} {...(at > 0 && { title })} />
      ))}
    </>
  );
}

function MayDiffer({ request: { may_differ = [] } }: { request: Shown }): VNode | null {
  if (may_differ.length === 0) return null;
  return (
    <p class="soft">
      The engine may have changed: <code>{may_differ.join(", ")}</code>. <code>--engine wire</code> shows a
      request as it was sent.
    </p>
  );
}
