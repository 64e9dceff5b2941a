import { HttpError, type HttpRequest, type Reply, reply } from "@wirebin/core";
import type { Endpoint } from "./endpoint.ts";
import type { Input, InputSteps, Validation } from "./input-types.ts";
import type { Module } from "./module.ts";
import { policyOf } from "./policy.ts";
import { type Action, actionFor, allowedMethods, type Route, Router } from "./router.ts";
import { resolveValidation } from "./validation.ts";

/** One endpoint at one path, as the index page and the OpenAPI document list it. */
export interface Listing {
  readonly module: string;
  readonly methods: readonly string[];
  readonly path: string;
  readonly inputs: readonly Input[];
  readonly endpoint: Endpoint;
  readonly validation: Required<Validation>;
}

/** An endpoint at its place. Its action can run once the endpoint has been compiled. */
export interface Mount extends Action {
  readonly endpoint: Endpoint;
  readonly module: Module;
  readonly isBuiltIn: boolean;
  readonly inputs: Input[];
}

/** Decides which endpoint serves a request. Where a user's and a built-in one meet, the user's does. */
export class RouteTable {
  readonly mounts: Mount[] = [];
  readonly listings: Listing[] = [];
  private readonly prefix: string;
  private readonly all = new Router();
  private readonly users = new Router();
  fallback: Mount | undefined;

  constructor(prefix: string) {
    this.prefix = prefix;
  }

  get routes(): Route[] {
    return this.all.routes;
  }

  /** Adds a module's endpoints. The user's modules have to come before the built-in ones. */
  add(module: Module, isBuiltIn: boolean, app: InputSteps): void {
    for (const endpoint of module.endpoints ?? []) {
      for (const own of [endpoint.path].flat()) {
        const path = `${this.prefix}${module.prefix ?? ""}${own}`.replace(/(.)\/$/, "$1");
        const taken = isBuiltIn ? this.users.routeAt(path)?.actions : undefined;
        const methods = [endpoint.method ?? "GET"]
          .flat()
          .map((method) => method.toUpperCase())
          .filter((method) => !taken?.has(method) && !taken?.has("ANY"));
        if (methods.length === 0) continue;
        const mount = this.mount(endpoint, module, path, isBuiltIn);
        for (const method of methods) {
          this.all.add(method, mount);
          if (!isBuiltIn) this.users.add(method, mount);
        }
        const validation = resolveValidation([app, module, endpoint], `endpoint ${path}`);
        this.listings.push({
          module: module.name,
          methods,
          path,
          inputs: mount.inputs,
          endpoint,
          validation,
        });
      }
    }
  }

  setFallback(endpoint: Endpoint, module: Module): void {
    this.fallback = this.mount(endpoint, module, "*", true);
  }

  /** Undefined for a 404. `known` is the route that another router has matched already. */
  find(request: HttpRequest, known?: Route): Action | undefined {
    const { method, path } = request;
    let route = known ?? this.all.match(path);
    let action = route && actionFor(route, method);
    if (route && (action ?? firstAction(route)).policy.yieldsToUser) {
      const own = this.users.match(path);
      if (!own && this.fallback && (!action || action.policy.isMeant?.(request) === false))
        return this.fallback;
      route = own ?? route;
      action = actionFor(route, method) ?? action;
    }
    if (action) return action;
    const isUnknown = !route || (this.fallback !== undefined && route.pattern === (this.prefix || "/"));
    return isUnknown ? this.fallback : wrongMethod(route as Route);
  }

  private mount(endpoint: Endpoint, module: Module, pattern: string, isBuiltIn: boolean): Mount {
    const { meta = {} } = endpoint;
    const policy = policyOf(endpoint);
    const run = (): never => {
      throw new Error(`endpoint ${pattern} is not wired yet`);
    };
    const mount = { pattern, meta, policy, run, endpoint, module, isBuiltIn, inputs: [] };
    this.mounts.push(mount);
    return mount;
  }
}

function firstAction({ actions }: Route): Action {
  return actions.values().next().value as Action;
}

function wrongMethod(route: Route): Action {
  const { pattern, meta, policy } = firstAction(route);
  const allow = allowedMethods(route) + (policy.answersOptions ? ", OPTIONS" : "");
  const run = ({ method }: HttpRequest): Reply =>
    method === "OPTIONS" && policy.answersOptions
      ? reply(null, { headers: { allow } })
      : new HttpError(405, `${method} is not allowed here; use ${allow}`, { headers: { allow } }).toReply();
  return { pattern, meta, policy, run };
}
