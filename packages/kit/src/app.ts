import type { Incoming } from "@wirebin/core";
import { type BodyRules, HttpError, HttpRequest, type Reply, reply } from "@wirebin/core";
import { Container } from "./container.ts";
import type { Endpoint, Steps } from "./endpoint.ts";
import { finishReply } from "./finish.ts";
import type { Input } from "./input-types.ts";
import { flattenModules, type Module } from "./module.ts";
import { compileEndpoint, onion, type Recover } from "./pipeline.ts";
import { type Action, actionFor, allowedMethods, type Route, Router } from "./router.ts";
import { bodyReader, compression } from "./system-tokens.ts";
import { send, type TestReply, type TestRequest } from "./test-request.ts";
import { type Provider, provide, type Token, token } from "./token.ts";

export interface AppOptions extends Steps {
  readonly modules: readonly Module[];
  /** Goes before every path. */
  readonly prefix?: string;
  /** Providers that replace the declared ones for their tokens, as in a test. */
  readonly overrides?: readonly Provider[];
  /** Answers in place of a 404, and of a 405 at the root, where senders post when given just a host. */
  readonly fallback?: Endpoint;
  /** Turns a successful JSON reply that does not fit its `output` schema into a 500. */
  readonly checkOutput?: boolean;
  /** Hears of each error that is not an `HttpError`. The client gets a bare 500. */
  readonly onError?: (error: unknown) => void;
}

export interface App {
  readonly routes: readonly Route[];
  /** Answers a request, and never rejects. Without a route, the shared matcher looks for one. */
  handle(incoming: Incoming, route?: Route): Promise<Reply>;
  /** Answers a request without a socket. */
  request(target: string, options?: TestRequest): Promise<TestReply>;
  /** From now on, each reply tells its client not to send another request on that connection. */
  drain(): void;
  /** Runs the providers' start hooks. */
  start(): Promise<void>;
  /** Runs the providers' stop hooks. */
  stop(): Promise<void>;
}

/** One endpoint at one path, as the index page and the OpenAPI document list it. */
export interface Listing {
  readonly module: string;
  readonly methods: readonly string[];
  readonly path: string;
  readonly inputs: readonly Input[];
  readonly endpoint: Endpoint;
}

export const catalog: Token<{ prefix: string; listings: readonly Listing[] }> = token("catalog");

/** Wires modules into an app. Bad wiring throws here, never while serving. */
export function createApp(options: AppOptions): App {
  const { prefix = "", checkOutput = false, middleware = [] } = options;
  const listings: Listing[] = [];
  const root: Module = {
    name: "app",
    imports: options.modules,
    providers: [provide(catalog, { create: () => ({ prefix, listings }) })],
    exports: [catalog],
    global: true,
    guards: options.guards,
    pipes: options.pipes,
  };
  const modules = flattenModules([root]);
  const container = new Container(modules, options.overrides ?? []);
  const recover: Recover = (error) => {
    if (error instanceof HttpError) return error.toReply();
    options.onError?.(error);
    return new HttpError(500, "Internal server error").toReply();
  };
  const compile = (spec: Endpoint, module: Module, pattern: string, inputs: Input[]): Action => {
    const scope = { container, root, module, label: `endpoint ${pattern}`, checkOutput, recover, inputs };
    return { pattern, meta: spec.meta ?? {}, run: compileEndpoint(spec, scope) };
  };

  const router = new Router();
  for (const module of modules) {
    for (const spec of module.endpoints ?? []) {
      const methods = [spec.method ?? "GET"].flat().map((method) => method.toUpperCase());
      for (const own of [spec.path].flat()) {
        const path = `${prefix}${module.prefix ?? ""}${own}`.replace(/(.)\/$/, "$1");
        const inputs: Input[] = [];
        const action = compile(spec, module, path, inputs);
        for (const method of methods) router.add(method, action);
        listings.push({ module: module.name, methods, path, inputs, endpoint: spec });
      }
    }
  }

  const fallback = options.fallback && compile(options.fallback, root, "*", []);
  const layers = middleware.map((each) => container.resolve(each, root, "its middleware"));
  const run = onion(layers, dispatch, recover);
  const rules: BodyRules = {
    bodyReader: container.get(bodyReader, root, "reading a body"),
    compression: container.get(compression, root, "reading a body"),
  };
  let isDraining = false;
  const handle = (incoming: Incoming, known?: Route): Promise<Reply> => {
    const request = new HttpRequest(incoming, rules);
    const route = known ?? router.match(request.path);
    const action = route && actionFor(route, request.method);
    const isUnknown = !route || (fallback !== undefined && route.pattern === (prefix || "/"));
    request.route = action ?? (isUnknown ? fallback : wrongMethod(route));
    return run(request).then((reply) => {
      if (isDraining) reply.headers.connection = "close";
      finishReply(request.method, reply);
      request.isAnswered = true;
      return request.claimed === 0 ? reply : rules.bodyReader.releaseAfterSend(request, reply);
    });
  };
  return {
    routes: router.routes,
    handle,
    request: (target, sent) => send(handle, target, sent),
    drain() {
      isDraining = true;
    },
    start: () => container.start(),
    stop: () => container.stop(),
  };
}

function dispatch(request: HttpRequest): Reply | Promise<Reply> {
  const action = request.route as Action | undefined;
  return action ? action.run(request) : new HttpError(404, `No endpoint at ${request.path}`).toReply();
}

function wrongMethod(route: Route): Action {
  const [{ pattern, meta }] = [...route.actions.values()] as [Action];
  const allow = allowedMethods(route) + (meta.answersOptions ? ", OPTIONS" : "");
  const run = ({ method }: HttpRequest): Reply =>
    method === "OPTIONS" && meta.answersOptions
      ? reply(null, { headers: { allow } })
      : new HttpError(405, `${method} is not allowed here; use ${allow}`, { headers: { allow } }).toReply();
  return { pattern, meta, run };
}
