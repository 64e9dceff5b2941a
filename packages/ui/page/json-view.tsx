import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { CopyButton } from "./buttons.tsx";
import { closesBlock, opensBlock, pathOf, tokensOf, unfoldedLines } from "./json-lines.ts";
import { LINES_PER_STEP, ShowMore } from "./parts.tsx";
import { clip } from "./render.ts";

/** Colour costs an element per token, so a line with more of them is left plain from there on. */
const MAX_COLOURED_TOKENS = 60;

export function ColouredJson({ text }: { text: string }): VNode {
  const tokens = tokensOf(text);
  const rest = tokens.splice(MAX_COLOURED_TOKENS).map(([, token]) => token);
  return (
    <>
      {tokens.map(([kind, token], at) =>
        kind === "plain" ? (
          token
        ) : (
          <span key={at} class={`json-${kind}`}>
            {token}
          </span>
        ),
      )}
      {rest.join("")}
    </>
  );
}

/** Indented JSON whose blocks fold, and whose lines can be picked for their path. */
export function JsonView({ lines }: { lines: readonly string[] }): VNode {
  const [folded, setFolded] = useState<ReadonlySet<number>>(new Set());
  const [limit, setLimit] = useState(LINES_PER_STEP);
  const [path, setPath] = useState<string>();
  const shown = unfoldedLines(lines, folded, limit);
  const toggle = (at: number): void => {
    const next = new Set(folded);
    if (!next.delete(at)) next.add(at);
    setFolded(next);
  };
  return (
    <>
      <pre data-view="JSON">
        {shown.map(({ at, end }) => {
          const line = lines[at] ?? "";
          const indent = line.search(/\S|$/);
          const [first = "", ...rest] = tokensOf(clip(line.slice(indent))).map(([, token]) => token);
          return (
            <span key={at}>
              {line.slice(0, indent)}
              {opensBlock(line) && (
                <button
                  type="button"
                  class="fold"
                  aria-label={`Fold line ${at + 1}`}
                  aria-expanded={end === at}
                  onClick={() => toggle(at)}
                />
              )}
              {closesBlock(line) ? (
                first
              ) : (
                <button type="button" class="pick" onClick={() => setPath(pathOf(lines, at))}>
                  <ColouredJson text={first} />
                </button>
              )}
              <ColouredJson text={rest.join("")} />
              {end > at && ` … ${lines[end]?.trim()}`}
              {"\n"}
            </span>
          );
        })}
      </pre>
      <div class="row">
        <code class="grow soft" aria-live="polite">
          {path ?? "Pick a key for its path."}
        </code>
        {path && <CopyButton label="Copy path" text={() => path} />}
        <ShowMore
          left={lines.length - 1 - (shown.at(-1)?.end ?? 0)}
          onClick={() => setLimit(limit + LINES_PER_STEP)}
        />
      </div>
    </>
  );
}
