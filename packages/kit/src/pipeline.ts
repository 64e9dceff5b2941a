// Wires one endpoint, at start-up, into a function of the request:
// middleware → guards → extractors → pipes → schema → handler. A step that is not used costs nothing.

import { type Awaitable, andThen, HttpError, type Policy, type Reply } from "@wirebin/core";
import { expectStep } from "./check-wiring.ts";
import type { Container } from "./container.ts";
import { compileEncoder } from "./encode-output.ts";
import type { Endpoint, Steps } from "./endpoint.ts";
import { guarded } from "./guards.ts";
import type { Context, Input, Pipe } from "./input-types.ts";
import { chain, type Handler, mapping, type Recover } from "./middleware-chain.ts";
import type { Module } from "./module.ts";
import {
  compileExtractor,
  compileLayer,
  compileStep,
  type Layer,
  type Site,
  unlessRefused,
} from "./needs.ts";
import type { Action } from "./router.ts";
import { schemaIssues } from "./schema-issues.ts";
import { toReply } from "./to-reply.ts";
import type { AnyDeps } from "./token.ts";

/** The steps of the app, a module or an endpoint, and the module whose providers they see. */
type Level = readonly [steps: Steps, module: Module];

/** The place where one endpoint is wired. */
export interface EndpointScope {
  readonly container: Container;
  readonly root: Module;
  readonly module: Module;
  readonly label: string;
  /** Its handler is trusted to return a valid reply. */
  readonly isBuiltIn: boolean;
  readonly checkOutput: boolean;
  /** For errors that no `mapError` takes. */
  readonly recover: Recover;
  /** The catch-all, if there is one. */
  readonly fallback: Action | undefined;
  /** Collects the schemas of the endpoint and its extractors, for the OpenAPI document. */
  readonly inputs: Input[];
}

/** The handler never throws or rejects. */
export function compileEndpoint(spec: Endpoint, scope: EndpointScope): Handler {
  const { root, module, label } = scope;
  const levels: Level[] = [
    [root, root],
    [module, module],
    [spec, module],
  ];
  const site = siteOf(levels, scope);
  const guards = levels.flatMap(([{ guards = [] }, at]) =>
    guards.map((guard) =>
      typeof guard === "function" ? guard : compileExtractor(guard, { ...site, module: at }),
    ),
  );
  // The app's own middleware is outside routing, so that it sees a 404 too.
  const middleware = [...(module.middleware ?? []), ...(spec.middleware ?? [])].map((layer) =>
    compileLayer(layer, site, `${label}: middleware`),
  );

  let handler: Handler = compileStep(spec, replying(spec, scope), site);
  if (scope.checkOutput) handler = checkingOutput(handler, spec, label);
  if (scope.fallback && spec.policy?.yieldsToUser) handler = orFallback(handler, spec.policy, scope.fallback);
  if (guards.length > 0) handler = guarded(handler, guards, label);
  const mappers = [spec.mapError, module === root ? undefined : module.mapError, root.mapError];
  return chain(middleware, handler, mapping(mappers, scope.recover, label), label);
}

/** Hands the catch-all each request whose input does not fit, or for which the engine lacks something. */
function orFallback(handler: Handler, { isOpen, hasOwnCredential }: Policy, fallback: Action): Handler {
  // Such a request has not shown the token that the catch-all asks for.
  if (isOpen || hasOwnCredential) return handler;
  return async (request) => {
    try {
      return await handler(request);
    } catch (error) {
      if (!(error instanceof HttpError) || (error.status !== 400 && error.status !== 501)) throw error;
      request.route = fallback;
      return fallback.run(request);
    }
  };
}

/** Wires the app's own middleware. The schemas of its extractors are added to `inputs`. */
export function compileAppMiddleware(
  layers: readonly Layer[],
  container: Container,
  root: Module,
  inputs: Input[],
): ReturnType<typeof compileLayer>[] {
  const site = siteOf([[root, root]], { container, module: root, label: "its middleware", inputs });
  return layers.map((layer) => compileLayer(layer, site, "the app: middleware"));
}

function siteOf(
  levels: readonly Level[],
  { container, module, label, inputs }: Omit<Site, "levels" | "pipes">,
): Site {
  const pipes = levels
    .flatMap(([{ pipes = [] }, at]) => pipes.map((each) => container.resolve(each, at, label)))
    .map((pipe) => refusing(expectStep(pipe, `${label}: pipes`)));
  return { container, module, label, inputs, pipes, levels: levels.map(([steps]) => steps) };
}

/** A returned `HttpError` would otherwise be taken for the input, and pass a schema whose fields are optional. */
function refusing(pipe: Pipe): Pipe {
  return (value, part, request) => andThen(pipe(value, part, request), unlessRefused);
}

/** The endpoint's handler, with whatever it returns made into a reply. */
function replying(
  spec: Endpoint,
  { isBuiltIn, label }: EndpointScope,
): (context: Context, deps: AnyDeps) => Awaitable<Reply> {
  if (isBuiltIn) return spec.handle as () => Awaitable<Reply>;
  const encode = spec.output && compileEncoder(spec.output, `${label}: output`);
  return async (context, deps) =>
    toReply(await spec.handle(context, deps), `The handler of ${label}`, encode);
}

function checkingOutput(handler: Handler, { output }: Endpoint, label: string): Handler {
  if (!output) return handler;
  return async (request) => {
    const reply = await handler(request);
    if (!reply.isJson || reply.status >= 300) return reply;
    const issues = schemaIssues(output, JSON.parse(String(reply.body)), "response");
    if (issues.length > 0)
      throw new HttpError(500, `The reply of ${label} does not fit its schema`, { issues });
    return reply;
  };
}
