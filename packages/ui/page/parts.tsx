// Small parts that the views of a request share.
import type { ComponentChildren, VNode } from "preact";
import { useContext } from "preact/hooks";
import { clipAround, FilterPattern, Highlighted, type Range, useRange } from "./highlight.tsx";
import type { Row } from "./render.ts";

/** How many lines are drawn at first, and added by each "Show more". */
export const LINES_PER_STEP = 500;

export function ShowMore({ left, onClick }: { left: number; onClick: () => void }): VNode | null {
  if (left <= 0) return null;
  return (
    <button type="button" onClick={onClick}>
      Show more ({left.toLocaleString()} left)
    </button>
  );
}

/** The drawn part of a long content, between the buttons that extend it. */
export function Ranged(props: { range: Range; total: number; children: ComponentChildren }): VNode {
  const { range, total, children } = props;
  return (
    <>
      {range.from > 0 && (
        <button type="button" onClick={range.showEarlier}>
          Show earlier ({range.from.toLocaleString()} before)
        </button>
      )}
      {children}
      <ShowMore left={total - range.to} onClick={range.showMore} />
    </>
  );
}

/** Names and their values, or nothing if there are none. */
export function NamedValues({ title, rows }: { title?: string; rows: readonly Row[] }): VNode | null {
  const pattern = useContext(FilterPattern);
  const range = useRange(
    LINES_PER_STEP,
    pattern ? rows.findIndex((row) => pattern.test(row.join(": "))) : -1,
  );
  if (rows.length === 0) return null;
  return (
    <section>
      {title && <h3>{title}</h3>}
      <Ranged range={range} total={rows.length}>
        <table>
          <tbody>
            {rows.slice(range.from, range.to).map((row) => (
              <tr key={row}>
                <th scope="row">
                  {row[0] ? <Highlighted text={clipAround(row[0], pattern)} /> : <i>no name</i>}
                </th>
                <td>
                  <Highlighted text={clipAround(row[1], pattern, 100_000)} />
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      </Ranged>
    </section>
  );
}
