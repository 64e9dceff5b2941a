import type { VNode } from "preact";
import { useContext } from "preact/hooks";
import { clipAround, FilterPattern, Highlighted, useRange } from "./highlight.tsx";
import { ColouredJson } from "./json-view.tsx";
import { LINES_PER_STEP, Ranged } from "./parts.tsx";

const CHARACTERS_PER_STEP = 100_000;

export function PlainText({ view, text }: { view: string; text: string }): VNode {
  const pattern = useContext(FilterPattern);
  const range = useRange(CHARACTERS_PER_STEP, pattern ? text.search(pattern) : -1);
  return (
    <Ranged range={range} total={text.length}>
      {/* A hex dump scrolls sideways, so the keyboard must reach it. */}
      <pre data-view={view} tabIndex={view === "Hex" ? 0 : undefined}>
        <Highlighted text={text.slice(range.from, range.to)} />
      </pre>
    </Ranged>
  );
}

/** NDJSON, a row per line. */
export function Records({ lines }: { lines: readonly string[] }): VNode {
  const pattern = useContext(FilterPattern);
  const range = useRange(LINES_PER_STEP / 5, pattern ? lines.findIndex((line) => pattern.test(line)) : -1);
  return (
    <Ranged range={range} total={lines.length}>
      <table class="records">
        <tbody>
          {lines.slice(range.from, range.to).map((line, offset) => (
            <tr key={range.from + offset}>
              <th scope="row">{range.from + offset + 1}</th>
              <td>
                <ColouredJson text={clipAround(line, pattern)} />
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </Ranged>
  );
}
