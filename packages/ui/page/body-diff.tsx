import type { VNode } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { linesOf, type View, viewsOf } from "./body-formats.ts";
import { type Block, diffBlocks, excerpt } from "./line-diff.ts";
import { ShowMore } from "./parts.tsx";
import { type Shown, sizeOf } from "./render.ts";

const HEX_BYTES = 262_144;
const CONTEXT_LINES = 3;
const ROWS_PER_STEP = 50;
const BLOCKS_PER_STEP = 40;

type Pair = readonly [Shown, Shown];

/** Two bodies that differ, aligned line by line in a view that suits both. */
export function BodyDiff({ pair }: { pair: Pair }): VNode {
  const [first, second] = pair.filter(({ body_bytes }) => body_bytes).map(viewsOf);
  const views = (first ?? []).filter((each) => each !== "Image" && (second?.includes(each) ?? true));
  const [view, setView] = useState(views[0] ?? "Hex");
  return (
    <>
      <span class="switch">
        {views.map((each) => (
          <button type="button" key={each} aria-pressed={each === view} onClick={() => setView(each)}>
            {each}
          </button>
        ))}
      </span>
      <Changes key={view} pair={pair} view={view} />
    </>
  );
}

function Changes({ pair: [left, right], view }: { pair: Pair; view: View }): VNode {
  const { blocks, isRough } = useMemo(() => {
    const lines = (request: Shown): string[] => (request.body_bytes ? linesOf(request, view, HEX_BYTES) : []);
    return diffBlocks(lines(left), lines(right));
  }, [left, right, view]);
  const changes = blocks.flatMap(({ isChange }, at) => (isChange ? [at] : []));
  const [jumps, setJumps] = useState(0);
  const [limit, setLimit] = useState(BLOCKS_PER_STEP);
  const position = (jumps - 1) % changes.length;
  const current = changes[position] ?? -1;
  const drawn = Math.max(limit, current + 2);
  const table = useRef<HTMLTableElement>(null);
  useLayoutEffect(() => {
    if (jumps > 0) table.current?.querySelector("[aria-current=true]")?.scrollIntoView({ block: "start" });
  }, [jumps]);
  const isCut = view === "Hex" && [left, right].some(({ body_bytes }) => (body_bytes ?? 0) > HEX_BYTES);
  return (
    <>
      {isCut && <p class="notice">Only the first {sizeOf(HEX_BYTES)} are compared here.</p>}
      {isRough && (
        <p class="notice">
          Too different to align in time: all from the first difference to the last is one change.
        </p>
      )}
      {changes.length === 0 ? (
        <p class="soft">The bytes differ, but not in what this view shows.</p>
      ) : (
        <div class="row jump">
          <span class="soft grow" aria-live="polite">
            {jumps > 0 ? `Change ${position + 1} of ${changes.length}` : `Changes: ${changes.length}`}
          </span>
          <button type="button" onClick={() => setJumps(jumps + 1)}>
            Next change
          </button>
        </div>
      )}
      <table class="diff" ref={table} aria-label="Bodies, side by side">
        {blocks.slice(0, drawn).map((block, at) => (
          <Rows key={block} block={block} isCurrent={at === current} />
        ))}
      </table>
      <ShowMore left={blocks.length - drawn} onClick={() => setLimit(drawn + BLOCKS_PER_STEP)} />
    </>
  );
}

/** A block's rows. The middle of an unchanged block is folded, as is the end of a long change. */
function Rows({ block: { isChange, left, right }, isCurrent }: { block: Block; isCurrent: boolean }): VNode {
  const [head, setHead] = useState(isChange ? ROWS_PER_STEP : CONTEXT_LINES);
  const total = Math.max(left.length, right.length);
  const tail = isChange ? 0 : CONTEXT_LINES;
  const folded = total - head - tail;
  const cell = (line: string | undefined, other: string | undefined, side: string): VNode => {
    if (line === undefined) return <td class="absent" />;
    const text = excerpt(line, other).replaceAll("\r", "␍");
    return (
      <td class={isChange ? side : undefined}>
        <pre>{isChange ? <mark>{text}</mark> : text}</pre>
      </td>
    );
  };
  const rows = (from: number, count: number): VNode[] =>
    Array.from({ length: count }, (_, offset) => from + offset).map((at) => (
      <tr key={at}>
        {cell(left[at], right[at], "removed")}
        {cell(right[at], left[at], "added")}
      </tr>
    ));
  if (folded <= 1) return <tbody aria-current={isCurrent}>{rows(0, total)}</tbody>;
  return (
    <tbody aria-current={isCurrent}>
      {rows(0, head)}
      <tr>
        <td colSpan={2} class="folded">
          <button type="button" onClick={() => setHead(head + 4 * ROWS_PER_STEP)}>
            {folded.toLocaleString()} {isChange ? "more changed" : "unchanged"} lines
          </button>
        </td>
      </tr>
      {rows(total - tail, tail)}
    </tbody>
  );
}
