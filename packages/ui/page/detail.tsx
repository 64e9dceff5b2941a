import type { VNode } from "preact";
import { BASE, type Captured, TOKEN } from "./api.ts";
import { Body } from "./body.tsx";
import { CopyButton } from "./buttons.tsx";
import { asCurl } from "./curl.ts";
import { NamedValues } from "./parts.tsx";
import { outcomeOf, type Shown, sectionsOf, senderOf, targetOf } from "./render.ts";

export function Detail({ request, onCompare }: { request: Captured; onCompare: () => void }): VNode {
  const { method, timestamp, version, warnings = [], may_differ = [] }: Shown = request;
  return (
    <article class="detail" aria-label={`Request ${request.id}`}>
      <h2>
        <span class="method" data-method={method}>
          {method}
        </span>{" "}
        <code>{targetOf(request)}</code> {version && <code class="soft size">{version}</code>}
      </h2>
      <div class="row">
        <span class="soft grow sender">
          #{request.id} from {senderOf(request)}, {new Date(timestamp).toLocaleString()}
        </span>
        <button type="button" onClick={onCompare}>
          Compare
        </button>
        <CopyButton label="Copy as curl" text={() => asCurl(request, BASE, TOKEN)} />
      </div>
      {warnings.map((warning) => (
        <p class="notice" key={warning}>
          <code>{warning.code}</code> {warning.message}
        </p>
      ))}
      {outcomeOf(request).map(([title, rows, isGood]) => (
        <div key={title} data-good={isGood?.toString()}>
          <NamedValues title={title} rows={rows} />
        </div>
      ))}
      <Body key={request.id} request={request} />
      {sectionsOf(request).map(([title, rows]) => (
        <NamedValues key={title} title={title} rows={rows} />
      ))}
      {may_differ.length > 0 && (
        <p class="soft">
          The engine may have changed: <code>{may_differ.join(", ")}</code>. <code>--engine wire</code> shows
          a request as it was sent.
        </p>
      )}
    </article>
  );
}
