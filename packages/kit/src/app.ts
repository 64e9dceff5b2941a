import type { Incoming } from "@wirebin/core";
import {
  type Awaitable,
  andThen,
  type BodyRules,
  HttpError,
  HttpRequest,
  json,
  type Reply,
} from "@wirebin/core";
import { checkWiring } from "./check-wiring.ts";
import { Container } from "./container.ts";
import type { Endpoint, Steps } from "./endpoint.ts";
import { finishReply } from "./finish.ts";
import type { Input } from "./input-types.ts";
import { chain, mapping } from "./middleware-chain.ts";
import { flattenModules, type Module } from "./module.ts";
import type { Layer } from "./needs.ts";
import { unsuppliedParams } from "./path-params.ts";
import { compileAppMiddleware, compileEndpoint } from "./pipeline.ts";
import { RequestScope } from "./request-scope.ts";
import { Rooms, rooms } from "./rooms.ts";
import { type Listing, RouteTable } from "./route-table.ts";
import type { Action, Route } from "./router.ts";
import { bodyReader, compression } from "./system-tokens.ts";
import { send, type TestReply, type TestRequest } from "./test-request.ts";
import { type Provider, provide, type Token, token } from "./token.ts";

export interface AppOptions extends Omit<Steps, "middleware"> {
  readonly middleware?: readonly Layer[];
  readonly modules: readonly Module[];
  /** Modules whose endpoints give way to those of `modules`. */
  readonly builtInModules?: readonly Module[];
  /** Goes before every path. */
  readonly prefix?: string;
  /** Providers that replace the declared ones for their tokens, as in a test. */
  readonly overrides?: readonly Provider[];
  /** Answers in place of a 404, and of a 405 at the root, where senders post when given just a host. */
  readonly fallback?: Endpoint;
  /** Goes into a 404, as `hint`. */
  readonly notFoundHint?: string;
  /** Turns a successful JSON reply that does not fit its `output` schema into a 500. */
  readonly checkOutput?: boolean;
  /** Hears of each error that is not an `HttpError`. The client gets a bare 500. */
  readonly onError?: (error: unknown) => void;
  /** Hears, at start-up, of what is probably a mistake but does not keep the app from running. */
  readonly onNotice?: (message: string) => void;
}

export interface App {
  readonly routes: readonly Route[];
  /** Answers a request, at once if nothing has to wait, and never fails. Without a route, it looks for one. */
  handle(incoming: Incoming, route?: Route): Awaitable<Reply>;
  /** Answers a request without a socket. */
  request(target: string, options?: TestRequest): Promise<TestReply>;
  /** From now on, each reply tells its client not to send another request on that connection. */
  drain(): void;
  /** Waits for async providers, then runs the start hooks. */
  start(): Promise<void>;
  /** Runs the providers' stop hooks. */
  stop(): Promise<void>;
}

export const catalog: Token<{ prefix: string; listings: readonly Listing[] }> = token("catalog");

/** Wires modules into an app. Bad wiring throws here or, after an async provider, from `start`; never while serving. */
export function createApp(options: AppOptions): App {
  const { modules: own, builtInModules = [], prefix = "", overrides = [], fallback, ...rest } = options;
  const { notFoundHint, checkOutput = false, onError = () => {}, onNotice = () => {}, ...allSteps } = rest;
  const { middleware = [], ...steps } = allSteps;
  for (const notice of checkWiring(own, overrides, allSteps as Steps)) onNotice(notice);
  const table = new RouteTable(prefix);
  const root: Module = {
    ...steps,
    name: "app",
    imports: [...own, ...builtInModules],
    providers: [
      provide(catalog, { create: () => ({ prefix, listings: table.listings }) }),
      provide(rooms, { create: () => new Rooms() }),
    ],
    exports: [catalog, rooms],
    global: true,
  };
  const modules = flattenModules([root]);
  const userModules = flattenModules(own);
  for (const module of modules) table.add(module, !userModules.includes(module), root);
  if (fallback) table.setFallback(fallback, root);

  const container = new Container(modules, overrides);
  const recover = (error: unknown): Reply => {
    if (error instanceof HttpError) return error.toReply();
    onError(error);
    return new HttpError(500, "Internal server error").toReply();
  };

  let isDraining = false;
  const wire = (): Serve => {
    for (const mount of table.mounts) {
      const label = `endpoint ${mount.pattern}`;
      mount.run = compileEndpoint(mount.endpoint, {
        ...mount,
        container,
        root,
        label,
        checkOutput,
        recover,
        fallback: table.fallback,
      });
    }
    const inputs: Input[] = [];
    const layers = compileAppMiddleware(middleware, container, root, inputs);
    for (const mount of table.mounts) mount.inputs.push(...inputs);
    for (const notice of unsuppliedParams(table.mounts.filter(({ isBuiltIn }) => !isBuiltIn)))
      onNotice(notice);
    const run = chain(
      layers,
      (request) => dispatch(request, notFoundHint),
      mapping([root.mapError], recover, "the app"),
      "the app",
    );
    const rules: BodyRules = {
      bodyReader: container.get(bodyReader, root, "reading a body"),
      compression: container.get(compression, root, "reading a body"),
    };
    const finish = (request: HttpRequest, reply: Reply): Awaitable<Reply> => {
      if (isDraining) reply.headers.connection = "close";
      finishReply(request.method, reply);
      request.isAnswered = true;
      const scope = RequestScope.find(request);
      if (request.claimed > 0) rules.bodyReader.releaseAfterSend(request, reply);
      return scope ? scope.stopAfter(reply, onError) : reply;
    };
    return (incoming, route) => {
      const request = new HttpRequest(incoming, rules);
      request.route = table.find(request, route);
      const reply = run(request);
      return reply instanceof Promise
        ? reply.then((ready) => finish(request, ready))
        : finish(request, reply);
    };
  };

  const wired = andThen(container.pending, wire);
  let serve: Serve =
    wired instanceof Promise
      ? (incoming, route) => wired.then((ready) => ready(incoming, route), recover)
      : wired;
  // A failure shows in `start`, or as a 500.
  if (wired instanceof Promise) wired.catch(() => {});
  const handle = (incoming: Incoming, route?: Route): Awaitable<Reply> => serve(incoming, route);
  return {
    routes: table.routes,
    handle,
    request: (target, sent) => send(handle, target, sent),
    drain() {
      isDraining = true;
    },
    async start() {
      serve = await wired;
      await container.start();
    },
    stop: () => container.stop(),
  };
}

type Serve = (incoming: Incoming, route?: Route) => Awaitable<Reply>;

function dispatch(request: HttpRequest, hint: string | undefined): Awaitable<Reply> {
  const action = request.route as Action | undefined;
  const { refusal } = request.incoming;
  if (refusal && !action?.policy.seesRefusals) return refusal.toReply();
  if (action) return action.run(request);
  return json({ error: `No endpoint at ${request.path}`, hint }, { status: 404 });
}
