// The loaded contract's operations, each with a form that sends it to /check.
import type { ExampleRequest, OperationList } from "@wirebin/core";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { loadJson } from "./load.ts";
import { routeOfExample } from "./routes.ts";
import { Row } from "./row.tsx";
import { TryRoute } from "./try-route.tsx";
import { useLoaded } from "./use-loaded.ts";

export type ContractOperation = OperationList["operations"][number];

const FIRST_ROWS = 12;
const MORE_ROWS = 100;

function TryOperation({
  method,
  path,
  mockRoot,
}: {
  method: string;
  path: string;
  mockRoot?: string;
}): VNode {
  const { value, error } = useLoaded(() =>
    loadJson<ExampleRequest>("/_wirebin/contract/example", { method, path }),
  );
  return (
    <>
      {error && <p class="notice" role="alert">{`Could not load an example: ${error}`}</p>}
      {/* By its key, the form keeps what was typed unless the operation has changed. */}
      {value && (
        <TryRoute key={JSON.stringify(value)} route={routeOfExample(method, value)} mockRoot={mockRoot} />
      )}
    </>
  );
}

export function Operations(props: { operations: readonly ContractOperation[]; mockRoot?: string }): VNode {
  const { operations, mockRoot } = props;
  const [limit, setLimit] = useState(FIRST_ROWS);
  const unlisted = operations.length - limit;
  return (
    <section id="contract">
      <h2>Your contract's operations</h2>
      {operations.slice(0, limit).map(({ operation, method, path, summary }) => (
        <Row
          key={`${method} ${path}`}
          method={method}
          path={path}
          summary={summary ?? (operation === `${method} ${path}` ? "" : operation)}
        >
          <TryOperation method={method} path={path} mockRoot={mockRoot} />
        </Row>
      ))}
      {unlisted > 0 && (
        <p class="row">
          <button type="button" onClick={() => setLimit(limit + MORE_ROWS)}>
            Show more
          </button>
          <span class="soft">{`${unlisted.toLocaleString("en")} are not shown. The search covers them all.`}</span>
        </p>
      )}
    </section>
  );
}
