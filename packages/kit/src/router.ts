import type { HttpRequest, Reply, RouteInfo } from "@wirebin/core";
import { type Awaitable, type Dict, dict, percentDecode } from "@wirebin/core";
import { addRoute, createRouter, findRoute } from "rou3";

/** One endpoint at one path, ready to run. */
export interface Action extends RouteInfo {
  run(request: HttpRequest): Awaitable<Reply>;
}

/** A path pattern and what each method does there. An app with a router of its own mounts these. */
export interface Route {
  readonly pattern: string;
  readonly actions: Map<string, Action>;
}

const PATTERN = /^(?=\/)(\/([\w.~@=,-]+|:\w+))*(\/\*?)?$/;

/** The shared matcher. Paths are matched as sent: neither decoded nor normalised. */
export class Router {
  private readonly byShape = new Map<string, Route>();
  private readonly literals = new Map<string, Route>();
  private readonly tree = createRouter<Route>();

  get routes(): Route[] {
    return [...this.byShape.values()];
  }

  add(method: string, action: Action): void {
    const { pattern } = action;
    if (!PATTERN.test(pattern)) {
      throw new Error(`Bad path "${pattern}": expected literal segments, :names and a final *`);
    }
    const shape = shapeOf(pattern);
    let route = this.byShape.get(shape);
    if (!route) {
      route = { pattern: shape, actions: new Map() };
      this.byShape.set(shape, route);
      if (!/[:*]/.test(shape)) this.literals.set(shape, route);
      addRoute(this.tree, "", shape.replace(/\*$/, "**"), route);
    }
    if (route.actions.has(method)) throw new Error(`Two endpoints serve ${method} ${pattern}`);
    route.actions.set(method, action);
  }

  /** The route with this very pattern, whatever its parameters are called. */
  routeAt(pattern: string): Route | undefined {
    return this.byShape.get(shapeOf(pattern));
  }

  match(path: string): Route | undefined {
    const literal = this.literals.get(path);
    if (literal) return literal;
    return path[0] === "/" ? findRoute(this.tree, "", path, { params: false })?.data : undefined;
  }
}

/** Names a pattern's parameters by position, because routers refuse two names for one place. */
function shapeOf(pattern: string): string {
  return pattern.replace(/:\w+/g, (_name, at: number) => `:p${pattern.slice(0, at).split("/").length}`);
}

/** What a route does for a method, if anything. */
export function actionFor({ actions }: Route, method: string): Action | undefined {
  return actions.get(method) ?? (method === "HEAD" ? actions.get("GET") : undefined) ?? actions.get("ANY");
}

/** The value for a route's `Allow` header. */
export function allowedMethods({ actions }: Route): string {
  return [...new Set([...actions.keys()].flatMap((name) => (name === "GET" ? [name, "HEAD"] : name)))].join(
    ", ",
  );
}

/** Reads a matched path's parameters. Done here, because each router decodes them in its own way. */
export function pathParams(pattern: string, path: string): Dict<string> {
  const params = dict<string>();
  const segments = path.split("/");
  pattern.split("/").forEach((part, index) => {
    if (part[0] === ":") params[part.slice(1)] = percentDecode(segments[index] ?? "");
    else if (part === "*") params["*"] = percentDecode(segments.slice(index).join("/"));
  });
  return params;
}
