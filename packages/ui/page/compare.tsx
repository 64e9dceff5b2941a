import type { VNode } from "preact";
import type { Captured } from "./api.ts";
import { BodyDiff } from "./body-diff.tsx";
import { excerpt } from "./line-diff.ts";
import { NamedValues } from "./parts.tsx";
import { headerSections, missingBody, replyOf, rowsOf, senderOf, sizeOf, targetOf } from "./render.ts";
import { verdictOf } from "./verdict.ts";

/** Two requests side by side, what differs first and what is equal folded. */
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
  const equal = [...left].filter(([name, value]) => right.get(name) === value);
  const different = [...new Set([...left.keys(), ...right.keys()])].filter(
    (name) => left.get(name) !== right.get(name),
  );
  const cell = (value: string | undefined, other: string | undefined): VNode =>
    value === undefined ? (
      <td class="absent">
        <i>none</i>
      </td>
    ) : (
      <td class="changed">{excerpt(value, other, 2000)}</td>
    );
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
      <section>
        <h3>{different.length > 0 ? "Fields that differ" : "No field differs"}</h3>
        {different.length > 0 && (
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
              {different.map((name) => (
                <tr key={name}>
                  <th scope="row">{name}</th>
                  {cell(left.get(name), right.get(name))}
                  {cell(right.get(name), left.get(name))}
                </tr>
              ))}
            </tbody>
          </table>
        )}
      </section>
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
      <details>
        <summary>Equal fields: {equal.length}</summary>
        <NamedValues rows={equal} />
      </details>
    </article>
  );
}

/** All that is compared outside the body, by label. */
function flatten(request: Captured): Map<string, string> {
  const { method, query, signature, check } = request;
  const general = rowsOf({
    verdict: verdictOf(request)?.text,
    signature: signature?.message,
    check: check?.issues.map((issue) => `${issue.in} ${issue.path} ${issue.message}`),
    reply: replyOf(request),
    method,
    target: targetOf(request),
    client: senderOf(request),
    size: sizeOf(request.body_bytes),
  });
  const facts = new Map<string, string>();
  for (const [title, rows] of [
    ["", general],
    ["Query", rowsOf(query)],
    ...headerSections(request),
  ] as const) {
    for (const [name, value] of rows) {
      const label = `${title.toLowerCase().replace(/s$/, "")} ${name}`.trimStart();
      facts.set(label, facts.has(label) ? `${facts.get(label)}\n${value}` : value);
    }
  }
  return facts;
}
