// Wires what a handler, an extractor, middleware or a per-request provider lists under `needs`. Most
// providers' values are known at start-up. The others, and extractors', are worked out once per request.
import { type Awaitable, HttpError, type HttpRequest } from "@wirebin/core";
import { expectStep } from "./check-wiring.ts";
import type { Binding, Container } from "./container.ts";
import type { Endpoint, Extractor, Middleware } from "./endpoint.ts";
import { compileInput, type InputScope } from "./input.ts";
import type { Context, Input } from "./input-types.ts";
import type { DirectMiddleware } from "./middleware-chain.ts";
import type { Module } from "./module.ts";
import { RequestScope } from "./request-scope.ts";
import type { Sendable } from "./to-reply.ts";
import type { AnyDeps, Needs, Token, Using } from "./token.ts";

export type Step<T = unknown> = (request: HttpRequest) => Awaitable<T>;
/** An entry in a list of middleware. */
export type Layer = Middleware<Sendable> | Using<Middleware<Sendable>> | DirectMiddleware;

/** The place where some code is wired. */
export interface Site extends InputScope {
  readonly container: Container;
  /** Whose providers it sees. */
  readonly module: Module;
  /** Collects the schemas that are met, for the OpenAPI document. */
  readonly inputs: Input[];
}

interface Wired {
  readonly fixed: Record<string, unknown>;
  readonly perRequest: [name: string, step: Step][];
}

/** The value itself. An `HttpError` in its place is a refusal, and counts as thrown. */
export function unlessRefused<T>(value: T): T {
  if (value instanceof HttpError) throw value;
  return value;
}

/** Gives the function that runs a handler or an extractor with its needs and its checked input. */
export function compileStep<T>(
  spec: Endpoint | Extractor<unknown>,
  run: (context: Context, deps: AnyDeps) => Awaitable<T>,
  site: Site,
): Step<T> {
  const input = spec.input && site.container.resolve(spec.input, site.module, site.label);
  if (input) site.inputs.push(input);
  const needs = wireNeeds(spec.needs ?? {}, site);
  const { fixed, perRequest } = needs;
  const readInput = compileInput(input, spec, site);
  if (!readInput && perRequest.length === 0) return (request) => run({ request }, fixed);
  return async (request) => {
    const deps = perRequest.length === 0 ? { ...fixed } : await valuesFor(request, needs);
    return run(readInput ? await readInput(request, deps) : { request }, deps);
  };
}

export function compileExtractor(spec: Extractor<unknown>, site: Site): Step {
  const step = compileStep(spec, spec.extract, site);
  return (request) => RequestScope.of(request).extract(spec, () => step(request));
}

/** The middleware itself, or what its `using` makes: at start-up if it can, and else for each request. */
export function compileLayer(
  layer: Layer,
  site: Site,
  place: string,
): Middleware<Sendable> | DirectMiddleware {
  if (typeof layer === "function" || layer.kind === "direct") return layer;
  const needs = wireNeeds(layer.needs, site);
  if (needs.perRequest.length === 0) return expectStep(layer.make(needs.fixed), place);
  return async (request, next) =>
    expectStep(layer.make(await valuesFor(request, needs)), place)(request, next);
}

function compileProvider(binding: Binding, site: Site): Step {
  const { provider, owner, extractors } = binding;
  const needs = wireNeeds(extractors, { ...site, module: owner });
  for (const [name, need] of binding.needs) addBinding(needs, name, need, site);
  const create = async (request: HttpRequest): Promise<unknown> => {
    const instance = unlessRefused(await provider.create(await valuesFor(request, needs), request));
    await provider.start?.(instance);
    RequestScope.of(request).onStop(() => provider.stop?.(instance));
    return instance;
  };
  return (request) => RequestScope.of(request).provide(binding, () => create(request));
}

function wireNeeds(needs: Needs, site: Site): Wired {
  const wired: Wired = { fixed: {}, perRequest: [] };
  for (const [name, need] of Object.entries(needs)) {
    if (need.kind === "extractor")
      wired.perRequest.push([name, compileExtractor(need as Extractor<unknown>, site)]);
    else addBinding(wired, name, site.container.bind(need as Token<unknown>, site.module, site.label), site);
  }
  return wired;
}

function addBinding(wired: Wired, name: string, binding: Binding, site: Site): void {
  if (binding.provider.scope === "request") wired.perRequest.push([name, compileProvider(binding, site)]);
  else wired.fixed[name] = site.container.instanceOf(binding);
}

async function valuesFor(request: HttpRequest, { fixed, perRequest }: Wired): Promise<AnyDeps> {
  const deps = { ...fixed };
  for (const [name, step] of perRequest) deps[name] = unlessRefused(await step(request));
  return deps;
}
