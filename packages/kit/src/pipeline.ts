// Wires one endpoint, at start-up, into a function of the request:
// middleware → guards → extractors → pipes → schema → handler. A step that is not used costs nothing.

import { type Awaitable, HttpError, type HttpRequest, type Reply } from "@wirebin/core";
import { expectStep } from "./check-wiring.ts";
import type { Binding, Container } from "./container.ts";
import type { Endpoint, Extractor, Steps } from "./endpoint.ts";
import { compileInput, type InputScope } from "./input.ts";
import type { Context, Input } from "./input-types.ts";
import { chain, type Handler, mapping, type Recover } from "./middleware-chain.ts";
import type { Module } from "./module.ts";
import { schemaIssues } from "./schema-issues.ts";
import { toReply } from "./to-reply.ts";
import type { AnyDeps, Token } from "./token.ts";

/** What the extractors have yielded for one request. */
type Extracted = Map<Extractor<unknown>, unknown>;
type Step<T> = (request: HttpRequest, extracted?: Extracted) => Awaitable<T>;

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
  /** Collects the schemas of the endpoint and its extractors, for the OpenAPI document. */
  readonly inputs: Input[];
  /** The value of a per-request provider. */
  perRequest(request: HttpRequest, binding: Binding): Promise<unknown>;
}

/** The handler never throws or rejects. */
export function compileEndpoint(spec: Endpoint, scope: EndpointScope): Handler {
  const { container, root, module, label } = scope;
  const levels: [Steps, Module][] = [
    [root, root],
    [module, module],
    [spec, module],
  ];
  const pipes = levels.flatMap(([{ pipes = [] }, at]) =>
    pipes.map((each) => expectStep(container.resolve(each, at, label), `${label}: pipes`)),
  );
  const inputScope = { label, pipes, levels: levels.map(([steps]) => steps) };
  const guards = levels.flatMap(([{ guards = [] }, at]) =>
    guards.map(
      (guard): Step<boolean> =>
        "kind" in guard
          ? compileExtractor(guard, { ...scope, module: at }, inputScope)
          : (request) => guard(request),
    ),
  );
  // The app's own middleware is outside routing, so that it sees a 404 too.
  const middleware = levels
    .slice(1)
    .flatMap(([{ middleware = [] }, at]) =>
      middleware.map((each) => expectStep(container.resolve(each, at, label), `${label}: middleware`)),
    );

  const run = scope.isBuiltIn
    ? (spec.handle as (context: Context, deps: AnyDeps) => Awaitable<Reply>)
    : async (context: Context, deps: AnyDeps) =>
        toReply(await spec.handle(context, deps), `The handler of ${label}`);
  const handle = compileStep(spec, run, scope, inputScope);
  let handler: Handler = handle;
  if (guards.length > 0) {
    handler = async (request) => {
      const extracted: Extracted = new Map();
      for (const guard of guards)
        if (!(await guard(request, extracted))) throw new HttpError(403, "Forbidden");
      return handle(request, extracted);
    };
  }
  if (scope.checkOutput) handler = checkingOutput(handler, spec, label);
  const mappers = [spec.mapError, module === root ? undefined : module.mapError, root.mapError];
  return chain(middleware, handler, mapping(mappers, scope.recover, label), label);
}

function compileExtractor<T>(spec: Extractor<T>, scope: EndpointScope, inputScope: InputScope): Step<T> {
  const step = compileStep(spec, spec.extract, scope, inputScope);
  return (request, extracted = new Map()) => {
    if (!extracted.has(spec)) extracted.set(spec, step(request, extracted));
    return extracted.get(spec) as Awaitable<T>;
  };
}

function compileStep<T>(
  spec: Endpoint | Extractor<T>,
  run: (context: Context, deps: AnyDeps) => Awaitable<T>,
  scope: EndpointScope,
  inputScope: InputScope,
): Step<T> {
  const { container, module, label } = scope;
  const input = spec.input && container.resolve(spec.input, module, label);
  if (input) scope.inputs.push(input);
  const provided: Record<string, unknown> = {};
  const perRequest: [string, Step<unknown>][] = [];
  for (const [name, need] of Object.entries(spec.needs ?? {})) {
    if (need.kind === "extractor") {
      perRequest.push([name, compileExtractor(need as Extractor<unknown>, scope, inputScope)]);
      continue;
    }
    const binding = container.bind(need as Token<unknown>, module, label);
    if (binding.provider.scope === "request")
      perRequest.push([name, (request) => scope.perRequest(request, binding)]);
    else provided[name] = container.instanceOf(binding);
  }
  const readInput = compileInput(input, spec, inputScope);
  if (!readInput && perRequest.length === 0) return (request) => run({ request }, provided);
  return async (request, extracted = new Map()) => {
    const deps = { ...provided };
    for (const [name, step] of perRequest) deps[name] = await step(request, extracted);
    return run(readInput ? await readInput(request, deps) : { request }, deps);
  };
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
