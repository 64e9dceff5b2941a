// The server's own endpoints: all of them in groups, or those that a search has found.
import type { VNode } from "preact";
import type { Route } from "./routes.ts";
import { Row } from "./row.tsx";
import type { Found } from "./search.ts";
import { TryRoute } from "./try-route.tsx";

/** A route that takes any method has all those that OpenAPI can name. */
const ALL_METHODS = 8;

/** Headings for the built-in modules. A program's own module goes by its name. */
const GROUPS = new Map(
  Object.entries({
    "Inspect a request": ["echo", "wire", "instance", "probe"],
    "Contract checks": ["checks", "mock"],
    "Statuses, delays and faults": ["debug", "failures"],
    Bins: ["bins", "pages"],
    "This server": ["about", "metrics"],
    WebSocket: ["websocket"],
    "httpbin's endpoints": ["httpbin"],
  }).flatMap(([heading, modules]) => modules.map((module) => [module, heading])),
);

function rowsOf(routes: readonly Route[]): VNode[] {
  return routes.map((route) => (
    <Row
      key={route.methods + route.path}
      method={route.methods.length === ALL_METHODS ? "ANY" : route.methods.join(" ")}
      path={route.path}
      summary={route.operation.summary}
    >
      <TryRoute route={route} />
    </Row>
  ));
}

export function AllEndpoints({ routes }: { routes: readonly Route[] }): VNode {
  const groups = Map.groupBy(
    routes,
    ({ operation: { tags: [module = ""] = [] } }) => GROUPS.get(module) ?? module,
  );
  return (
    <section>
      <h2>All endpoints</h2>
      {Array.from(groups, ([heading, members]) => (
        <details key={heading} class="group">
          <summary>
            <strong>{heading}</strong> <span class="soft">{members.length}</span>
          </summary>
          {rowsOf(members)}
        </details>
      ))}
    </section>
  );
}

export function FoundEndpoints({ tasks, others }: Found): VNode {
  return (
    <>
      {tasks.map(({ task: { title, hint }, routes }) => (
        <section key={title}>
          <h2>{title}</h2>
          {hint && <p class="soft">{hint}</p>}
          {rowsOf(routes)}
        </section>
      ))}
      {others.length > 0 && (
        <section>
          <h2>{tasks.length > 0 ? "Other endpoints that mention it" : "Endpoints"}</h2>
          {rowsOf(others)}
        </section>
      )}
    </>
  );
}
