import type { VNode } from "preact";
import { useContext, useId, useMemo, useState } from "preact/hooks";
import { CopyButton } from "./buttons.tsx";
import { clipAround, FilterPattern, Highlighted, useRange } from "./highlight.tsx";
import { closesBlock, opensBlock, pathOf, tokensOf, unfoldedLines } from "./json-lines.ts";
import { LINES_PER_STEP, Ranged } from "./parts.tsx";

/** Colour costs an element per token, so a line with more of them is left plain from there on. */
const MAX_COLOURED_TOKENS = 60;

export function ColouredJson({ text }: { text: string }): VNode {
  const tokens = tokensOf(text);
  const rest = tokens.splice(MAX_COLOURED_TOKENS).map(([, token]) => token);
  return (
    <>
      {tokens.map(([kind, token], at) =>
        kind === "plain" ? (
          <Highlighted key={at} text={token} />
        ) : (
          <span key={at} class={`json-${kind}`}>
            <Highlighted text={token} />
          </span>
        ),
      )}
      <Highlighted text={rest.join("")} />
    </>
  );
}

/** Indented JSON as a tree: one tab stop, in which the arrow keys move and fold. The picked line's path is shown. */
export function JsonView({ lines }: { lines: readonly string[] }): VNode {
  const id = useId();
  const pattern = useContext(FilterPattern);
  const range = useRange(LINES_PER_STEP, pattern ? lines.findIndex((line) => pattern.test(line)) : -1);
  const [folded, setFolded] = useState<ReadonlySet<number>>(new Set());
  const [picked, setPicked] = useState<number>();
  const path = useMemo(() => (picked === undefined ? undefined : pathOf(lines, picked)), [lines, picked]);
  const shown = unfoldedLines(lines, folded, range.to - range.from, range.from);
  const values = shown.map(({ at }) => at).filter((at) => !closesBlock(lines[at] ?? ""));
  const setFold = (at: number, isFolded: boolean): void => {
    const next = new Set(folded);
    if (isFolded && opensBlock(lines[at] ?? "")) next.add(at);
    else next.delete(at);
    setFolded(next);
  };

  const onClick = (event: MouseEvent): void => {
    const target = event.target as HTMLElement;
    const line = target.closest("[role=treeitem]")?.getAttribute("data-line");
    if (!line) return;
    const at = Number(line);
    setPicked(at);
    if (target.matches(".fold")) setFold(at, !folded.has(at));
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.altKey || event.metaKey || event.ctrlKey) return;
    const position = picked === undefined ? -1 : values.indexOf(picked);
    const moves: Record<string, number> = {
      ArrowDown: position + 1,
      ArrowUp: position - 1,
      Home: 0,
      End: values.length - 1,
    };
    const move = moves[event.key];
    if (move !== undefined) {
      const at = values[move] ?? picked;
      setPicked(at);
      document.getElementById(`${id}-${at}`)?.scrollIntoView({ block: "nearest" });
    } else if (picked !== undefined && ["ArrowLeft", "ArrowRight"].includes(event.key))
      setFold(picked, event.key === "ArrowLeft");
    else return;
    event.preventDefault();
  };

  const draw = ({ at, end }: { at: number; end: number }): VNode => {
    const line = lines[at] ?? "";
    const indent = line.search(/\S|$/);
    const content = (
      <>
        {line.slice(0, indent)}
        {opensBlock(line) && <span class="fold" aria-hidden="true" />}
        <ColouredJson text={clipAround(line.slice(indent), pattern)} />
        {end > at && ` … ${lines[end]?.trim()}`}
        {"\n"}
      </>
    );
    if (closesBlock(line))
      return (
        <div key={at} aria-hidden="true">
          {content}
        </div>
      );
    return (
      // biome-ignore lint/a11y/useFocusableInteractive: the tree keeps the focus, and names its active line
      <div
        key={at}
        id={`${id}-${at}`}
        role="treeitem"
        data-line={at}
        aria-level={indent / 2 + 1}
        aria-selected={at === picked}
        aria-expanded={opensBlock(line) ? end === at : undefined}
      >
        {content}
      </div>
    );
  };
  return (
    <>
      <Ranged range={{ ...range, to: (shown.at(-1)?.end ?? 0) + 1 }} total={lines.length}>
        <div
          role="tree"
          tabIndex={0}
          aria-label="JSON"
          aria-activedescendant={
            picked !== undefined && values.includes(picked) ? `${id}-${picked}` : undefined
          }
          onClick={onClick}
          onKeyDown={onKeyDown}
        >
          {shown.map(draw)}
        </div>
      </Ranged>
      <div class="row path">
        <code class={path ? "grow" : "grow soft"} aria-live="polite">
          {path ?? "Pick a line for its path."}
        </code>
        {path && <CopyButton label="Copy path" text={() => path} />}
      </div>
    </>
  );
}
