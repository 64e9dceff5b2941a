import { render, type VNode } from "preact";
import { useState } from "preact/hooks";
import { urlOf } from "./request.ts";
import { matches, type Route, routesOf } from "./routes.ts";
import { TryRoute } from "./try-route.tsx";

/** A route that takes any method has all those that OpenAPI can name. */
const ALL_METHODS = 8;

function Row({ route, isShown }: { route: Route; isShown: boolean }): VNode {
  const [isOpen, setOpen] = useState(false);
  const methods = route.methods.length === ALL_METHODS ? "ANY" : route.methods.join(" ");
  return (
    <details hidden={!isShown} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>
        <span class="method" data-method={methods}>
          {methods}
        </span>{" "}
        <code>{route.path}</code> <span class="soft">{route.operation.summary}</span>
      </summary>
      {isOpen && <TryRoute route={route} />}
    </details>
  );
}

function Endpoints({ routes }: { routes: Route[] }): VNode {
  const [search, setSearch] = useState("");
  const found = new Set(routes.filter((route) => matches(route, search)));
  const groups = Map.groupBy(routes, (route) => route.operation.tags?.[0] ?? "");
  return (
    <>
      <div class="row">
        <input
          class="grow"
          type="search"
          aria-label="Search the endpoints"
          placeholder="Search paths, descriptions and parameters"
          onInput={(event) => setSearch(event.currentTarget.value)}
        />
        <span class="soft" aria-live="polite">{`${found.size} of ${routes.length}`}</span>
      </div>
      {Array.from(groups, ([tag, members]) => (
        <section key={tag} hidden={!members.some((route) => found.has(route))}>
          <h3>{tag}</h3>
          {members.map((route) => (
            <Row key={route.methods + route.path} route={route} isShown={found.has(route)} />
          ))}
        </section>
      ))}
    </>
  );
}

const root = document.getElementById("endpoints") as HTMLElement;
try {
  const response = await fetch(urlOf("/openapi.json"));
  if (!response.ok) throw new Error(`status ${response.status}`);
  const { paths } = await response.json();
  render(<Endpoints routes={routesOf(paths, root.dataset.prefix ?? "")} />, root);
} catch (error) {
  render(<p class="notice" role="alert">{`Could not load openapi.json (${error}).`}</p>, root);
}
