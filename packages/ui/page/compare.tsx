import type { VNode } from "preact";
import type { Captured } from "./api.ts";
import { BodyDiff } from "./body-diff.tsx";
import { clip, missingBody, outcomeOf, sectionsOf, senderOf, sizeOf, targetOf } from "./render.ts";

/** Two requests side by side, with what differs marked. */
export function Compare({
  pair,
  onClose,
}: {
  pair: readonly [Captured, Captured];
  onClose: () => void;
}): VNode {
  const [left, right] = pair.map(flatten) as [Map<string, string>, Map<string, string>];
  const missing = pair.filter(missingBody).map((request) => `#${request.id}: ${missingBody(request)}`);
  const isSameBody = pair[0].body_text === pair[1].body_text && pair[0].body_base64 === pair[1].body_base64;
  return (
    <article class="comparison" aria-label="Comparison">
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
            <th scope="col">field</th>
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
                const value = side.has(name) ? clip(side.get(name) ?? "") : <i>none</i>;
                return (
                  <td key={side}>{left.get(name) === right.get(name) ? value : <mark>{value}</mark>}</td>
                );
              })}
            </tr>
          ))}
        </tbody>
      </table>
      <section>
        <h3>
          {missing.length > 0
            ? "Bodies cannot be compared"
            : isSameBody
              ? "Bodies are the same"
              : "Bodies differ"}
        </h3>
        {missing.length > 0 ? (
          <p class="notice">{missing.join(" ")}</p>
        ) : (
          !isSameBody && <BodyDiff key={`${pair[0].id} ${pair[1].id}`} pair={pair} />
        )}
      </section>
    </article>
  );
}

function flatten(request: Captured): Map<string, string> {
  const facts = new Map(
    Object.entries({
      method: request.method,
      target: targetOf(request),
      client: senderOf(request),
      size: sizeOf(request.body_bytes),
    }),
  );
  for (const [title, rows] of [...outcomeOf(request), ...sectionsOf(request)]) {
    for (const [name, value] of rows) {
      const label = `${title.toLowerCase().replace(/( line)?s$/, "")} ${name}`;
      facts.set(label, facts.has(label) ? `${facts.get(label)}\n${value}` : value);
    }
  }
  return facts;
}
