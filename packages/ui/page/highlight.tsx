// Shows where the filter matches: marks in a text, and the part of a long content that has the first of them.
import { type Context, createContext, type VNode } from "preact";
import { useContext, useState } from "preact/hooks";
import { clip } from "./render.ts";

/** Each mark costs an element, so a text with more matches is left plain from there on. */
const MAX_MARKS = 200;

/** Matches any word of the filter. It has one group, around the whole match. */
export const FilterPattern: Context<RegExp | undefined> = createContext<RegExp | undefined>(undefined);

export function Highlighted({ text }: { text: string }): VNode {
  const pattern = useContext(FilterPattern);
  if (!pattern) return <>{text}</>;
  const parts = text.split(pattern, 2 * MAX_MARKS);
  return (
    <>
      {parts.map((part, at) =>
        at % 2 === 0 ? (
          part
        ) : (
          <mark key={at} class="match">
            {part}
          </mark>
        ),
      )}
      {text.slice(parts.join("").length)}
    </>
  );
}

/** Like `clip`, but the part that is kept has the first match. */
export function clipAround(text: string, pattern: RegExp | undefined, length = 5000): string {
  const at = pattern && text.length > length ? text.search(pattern) : -1;
  const start = Math.floor(at - length / 10);
  return at < length * 0.9
    ? clip(text, length)
    : `(${start} characters before) …${clip(text.slice(start), length)}`;
}

export interface Range {
  readonly from: number;
  readonly to: number;
  showEarlier(): void;
  showMore(): void;
}

/** Which part of a long content is drawn: at first `step` items, among them the one at `matchAt`. */
export function useRange(step: number, matchAt: number): Range {
  const start = matchAt < step * 0.9 ? 0 : matchAt - step / 10;
  const [[from, to], setRange] = useState<[number, number]>([start, start + step]);
  return {
    from,
    to,
    showEarlier: () => setRange([Math.max(0, from - step), to]),
    showMore: () => setRange([from, to + step]),
  };
}
