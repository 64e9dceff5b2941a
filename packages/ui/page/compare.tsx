import type { VNode } from "preact";
import type { Captured } from "./api.ts";
import { renderBody, sectionsOf, sizeOf, targetOf, type View, viewsOf } from "./render.ts";

/** Two requests side by side, with what differs marked. */
export function Compare({
  pair,
  onClose,
}: {
  pair: readonly [Captured, Captured];
  onClose: () => void;
}): VNode {
  const [left, right] = pair.map(flatten) as [Map<string, string>, Map<string, string>];
  const bodies = pair.map((request) => renderBody(request, viewsOf(request)[0] as View).split("\n"));
  const isSameBody = pair[0].body_text === pair[1].body_text && pair[0].body_base64 === pair[1].body_base64;
  return (
    <article aria-label="Comparison">
      <div class="row">
        <h2 class="grow">
          #{pair[0].id} and #{pair[1].id}
        </h2>
        <button type="button" onClick={onClose}>
          Stop comparing
        </button>
      </div>
      <table class="compare">
        <thead>
          <tr>
            <td />
            {pair.map(({ id }) => (
              <th scope="col" key={id}>
                #{id}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {[...new Set([...left.keys(), ...right.keys()])].map((name) => (
            <tr key={name}>
              <th scope="row">{name}</th>
              {[left, right].map((side) => {
                const value = side.get(name) ?? <i>none</i>;
                return (
                  <td key={side}>{left.get(name) === right.get(name) ? value : <mark>{value}</mark>}</td>
                );
              })}
            </tr>
          ))}
        </tbody>
      </table>
      <h3>{isSameBody ? "Bodies are the same" : "Bodies differ"}</h3>
      <div class="halves">
        {bodies.map((lines, side) => {
          const others = new Set(bodies[1 - side]);
          return (
            <pre key={lines}>
              {lines.flatMap((line) => [others.has(line) ? line : <mark>{line}</mark>, "\n"])}
            </pre>
          );
        })}
      </div>
    </article>
  );
}

function flatten(request: Captured): Map<string, string> {
  const facts = new Map(
    Object.entries({
      method: request.method,
      target: targetOf(request),
      client: request.client_ip,
      size: sizeOf(request.body_bytes),
    }),
  );
  for (const [title, rows] of sectionsOf(request)) {
    for (const [name, value] of rows) {
      const label = `${title.toLowerCase().replace(/s$/, "")} ${name}`;
      facts.set(label, facts.has(label) ? `${facts.get(label)}\n${value}` : value);
    }
  }
  return facts;
}
