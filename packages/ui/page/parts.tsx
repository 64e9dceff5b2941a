// Small parts that the views of a request share.
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { clip, type Row } from "./render.ts";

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

/** Names and their values under a heading, or nothing if there are none. */
export function NamedValues({ title, rows }: { title: string; rows: readonly Row[] }): VNode | null {
  const [limit, setLimit] = useState(LINES_PER_STEP);
  if (rows.length === 0) return null;
  return (
    <section>
      <h3>{title}</h3>
      <table>
        <tbody>
          {rows.slice(0, limit).map((row) => (
            <tr key={row}>
              <th scope="row">{clip(row[0]) || <i>no name</i>}</th>
              <td>{clip(row[1], 100_000)}</td>
            </tr>
          ))}
        </tbody>
      </table>
      <ShowMore left={rows.length - limit} onClick={() => setLimit(limit + LINES_PER_STEP)} />
    </section>
  );
}
