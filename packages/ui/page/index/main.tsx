import type { OperationList } from "@wirebin/core";
import { render, type VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { type ContractOperation, Operations } from "./contract.tsx";
import { AllEndpoints, FoundEndpoints } from "./endpoints.tsx";
import type { IndexFacts } from "./facts.ts";
import { Jobs } from "./jobs.tsx";
import { loadJson } from "./load.ts";
import { type Paths, type Route, routesOf } from "./routes.ts";
import { closestTasks, findRoutes, hasTerm, searchable, termsOf } from "./search.ts";
import { useLoaded } from "./use-loaded.ts";

interface ResultsProps {
  terms: readonly string[];
  routes: readonly Route[];
  operations: readonly ContractOperation[];
}

const root = document.getElementById("index") as HTMLElement;
const facts: IndexFacts = JSON.parse(root.dataset.facts ?? "");
const mockRoot = facts.mock && `${facts.mock.protocol}//${location.hostname}:${facts.mock.port}`;

function Results({ terms, routes, operations }: ResultsProps): VNode {
  const texts = useMemo(
    () =>
      operations.map(({ operation, method, path, summary, tags }) =>
        searchable([operation, method, path, summary, ...tags]),
      ),
    [operations],
  );
  const fitting = operations.filter((_, index) => terms.every((term) => hasTerm(texts[index] ?? "", term)));
  const exact = findRoutes(routes, terms);
  const hasExact = fitting.length + exact.tasks.length + exact.others.length > 0;
  const found = hasExact ? exact : closestTasks(routes, terms);
  const isEmpty = !hasExact && found.tasks.length === 0;
  return (
    <>
      {fitting.length > 0 && <Operations key={terms.join()} operations={fitting} mockRoot={mockRoot} />}
      <FoundEndpoints {...found} />
      <p role="status">
        {isEmpty && "Nothing was found. Try fewer words, or clear the search to see all endpoints."}
      </p>
    </>
  );
}

const loadOperations = async (): Promise<ContractOperation[]> =>
  (await loadJson<OperationList>("/_wirebin/contract/operations")).operations;

function Index({ routes, routesError }: { routes: readonly Route[]; routesError?: string }): VNode {
  const [terms, setTerms] = useState<string[]>([]);
  const { value: operations, error } = useLoaded(facts.hasContract ? loadOperations : undefined);
  return (
    <>
      <input
        type="search"
        aria-label="Search tasks and endpoints"
        placeholder="Search: timeout, retry, webhook, gzip, or a path"
        onInput={(event) => setTerms(termsOf(event.currentTarget.value))}
      />
      {routesError && <p class="notice" role="alert">{`Could not load openapi.json: ${routesError}`}</p>}
      {error && <p class="notice" role="alert">{`Could not load the contract's operations: ${error}`}</p>}
      {terms.length > 0 ? (
        <Results terms={terms} routes={routes} operations={operations ?? []} />
      ) : (
        <>
          <Jobs facts={facts} operationCount={operations?.length} />
          {operations && <Operations operations={operations} mockRoot={mockRoot} />}
          <AllEndpoints routes={routes} />
        </>
      )}
    </>
  );
}

try {
  const { paths } = await loadJson<{ paths: Paths }>("/openapi.json");
  render(<Index routes={routesOf(paths, facts.prefix)} />, root);
} catch (error) {
  render(<Index routes={[]} routesError={(error as Error).message} />, root);
}
