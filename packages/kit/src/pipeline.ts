import type { HttpRequest, Reply } from "@wirebin/core";
import { HttpError } from "@wirebin/core";
import type { Container } from "./container.ts";
import type { Endpoint, Extractor, Middleware, Steps } from "./endpoint.ts";
import { compileInput, type InputScope } from "./input.ts";
import type { Context, Input } from "./input-types.ts";
import type { Module } from "./module.ts";
import { schemaIssues } from "./schema-issues.ts";
import type { AnyDeps, Token } from "./token.ts";

export type Handler = (request: HttpRequest) => Reply | Promise<Reply>;
export type Recover = (error: unknown) => Reply;

/** What the extractors have yielded for one request. */
type Extracted = Map<Extractor<unknown>, unknown>;
type Step<T> = (request: HttpRequest, extracted?: Extracted) => T | Promise<T>;

/** The place where one endpoint is wired. */
export interface EndpointScope {
  readonly container: Container;
  readonly root: Module;
  readonly module: Module;
  readonly label: string;
  readonly checkOutput: boolean;
  readonly recover: Recover;
  /** Collects the schemas of the endpoint and its extractors, for the OpenAPI document. */
  readonly inputs: Input[];
}

/** Wraps a handler in middleware, first outermost. Each layer gets errors from within as replies. */
export function onion(
  layers: readonly Middleware[],
  handler: Handler,
  recover: Recover,
): (request: HttpRequest) => Promise<Reply> {
  const [layer, ...inner] = layers;
  const next = layer && onion(inner, handler, recover);
  return (request) => {
    let passedOn: Promise<Reply> | undefined;
    try {
      const reply = next
        ? layer(request, () => {
            passedOn = next(request);
            return passedOn;
          })
        : handler(request);
      // A layer that only passes the request on adds no step to the promise chain.
      return reply === passedOn ? passedOn : Promise.resolve(reply).catch(recover);
    } catch (error) {
      return Promise.resolve(recover(error));
    }
  };
}

/** Wires middleware → guards → extractors → pipes → schema → handler. Unused steps cost nothing. */
export function compileEndpoint(spec: Endpoint, scope: EndpointScope): Handler {
  const { container, root, module, label } = scope;
  const levels: [Steps, Module][] = [
    [root, root],
    [module, module],
    [spec, module],
  ];
  const pipes = levels.flatMap(([{ pipes = [] }, at]) =>
    pipes.map((each) => container.resolve(each, at, label)),
  );
  const inputScope = { label, pipes, levels: levels.map(([steps]) => steps) };
  const guards = levels.flatMap(([{ guards = [] }, at]) =>
    guards.map((guard) =>
      "kind" in guard ? compileExtractor(guard, { ...scope, module: at }, inputScope) : guard,
    ),
  );
  // The app's own middleware is outside routing, so that it sees a 404 too.
  const middleware = levels
    .slice(1)
    .flatMap(([{ middleware = [] }, at]) => middleware.map((each) => container.resolve(each, at, label)));

  const handle = compileStep(
    spec,
    spec.handle as (context: Context, deps: AnyDeps) => Reply,
    scope,
    inputScope,
  );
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
  return middleware.length > 0 ? onion(middleware, handler, scope.recover) : handler;
}

function compileExtractor<T>(spec: Extractor<T>, scope: EndpointScope, inputScope: InputScope): Step<T> {
  const step = compileStep(spec, spec.extract, scope, inputScope);
  return (request, extracted = new Map()) => {
    if (!extracted.has(spec)) extracted.set(spec, step(request, extracted));
    return extracted.get(spec) as T | Promise<T>;
  };
}

function compileStep<T>(
  spec: Pick<Endpoint, "input" | "needs">,
  run: (context: Context, deps: AnyDeps) => T | Promise<T>,
  scope: EndpointScope,
  inputScope: InputScope,
): Step<T> {
  const { container, module, label } = scope;
  const input = spec.input && container.resolve(spec.input, module, label);
  if (input) scope.inputs.push(input);
  const provided: Record<string, unknown> = {};
  const extractors: [string, Step<unknown>][] = [];
  for (const [name, need] of Object.entries(spec.needs ?? {})) {
    if (need.kind === "token") provided[name] = container.get(need as Token<unknown>, module, label);
    else extractors.push([name, compileExtractor(need as Extractor<unknown>, scope, inputScope)]);
  }
  const readInput = compileInput(input, spec, inputScope);
  if (!readInput && extractors.length === 0) return (request) => run({ request }, provided);
  return async (request, extracted = new Map()) => {
    const deps = { ...provided };
    for (const [name, extract] of extractors) deps[name] = await extract(request, extracted);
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
