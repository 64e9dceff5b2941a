// Checks that each part of a declaration is the kind of thing that belongs there. The types say so too,
// but a program may be plain JavaScript, and an import circle leaves a value undefined whatever its type.
import { preview } from "@wirebin/core";
import type { Endpoint, Extractor, Steps } from "./endpoint.ts";
import type { Module } from "./module.ts";
import type { Provider } from "./token.ts";

const NAMES = {
  function: "a function",
  using: "using()",
  token: "a token",
  extractor: "an extractor",
  provider: "a provider",
  endpoint: "an endpoint",
  module: "a module",
};
type Kind = keyof typeof NAMES;

/** Throws an error that names the place of the first wrong part in these modules and their imports. */
export function checkModules(modules: readonly Module[], place: string, seen: Set<Module> = new Set()): void {
  expectList(modules, place, "module");
  for (const module of modules) {
    if (seen.has(module)) continue;
    seen.add(module);
    const label = `module "${module.name}"`;
    const { imports = [], providers = [], exports = [], endpoints = [] } = module;
    checkModules(imports, `${label}: imports`, seen);
    checkSteps(module, label);
    checkProviders(providers, `${label}: providers`);
    expectList(exports, `${label}: exports`, "token", "module");
    const foreign = exports.find((each) => !("kind" in each) && !imports.includes(each));
    if (foreign) throw new Error(`${label} exports module "${foreign.name}", but does not import it`);
    expectList(endpoints, `${label}: endpoints`, "endpoint");
    for (const spec of endpoints) checkEndpoint(spec, `endpoint ${spec.path}`);
  }
}

/** Likewise for a list of providers. */
export function checkProviders(providers: readonly Provider[], place: string): void {
  expectList(providers, place, "provider");
  for (const [index, { token, needs, create, scope = "app" }] of providers.entries()) {
    expect(token, `${place}[${index}]: token`, "token");
    const label = `provider "${token.name}"`;
    expect(create, `${label}: create`, "function");
    checkNeeds(needs, label, "token");
    if (!["app", "transient", "request"].includes(scope)) {
      throw new Error(`${label}: scope: expected "app", "transient" or "request", got ${preview(scope)}`);
    }
  }
}

/** Likewise for the steps of an app, a module or an endpoint. */
export function checkSteps(
  { middleware = [], guards = [], pipes = [], mapError }: Steps,
  label: string,
): void {
  expectList(middleware, `${label}: middleware`, "function", "using");
  expectList(guards, `${label}: guards`, "function", "extractor");
  expectList(pipes, `${label}: pipes`, "function", "using");
  if (mapError !== undefined) expect(mapError, `${label}: mapError`, "function");
  for (const step of [...middleware, ...guards, ...pipes]) checkPart(step, label);
}

/** Throws unless what a `using` made for a list of steps is a function. */
export function expectStep<T>(step: T, place: string): T {
  expect(step, `${place}: the result of using()`, "function");
  return step;
}

function checkEndpoint(spec: Endpoint, label: string): void {
  expect(spec.handle, `${label}: handle`, "function");
  checkSteps(spec, label);
  checkNeeds(spec.needs, label, "token", "extractor");
  checkPart(spec.input, label);
}

/** Goes into a `using` or an extractor. */
function checkPart(part: unknown, label: string): void {
  const kind = kindOf(part);
  if (kind === "using") checkNeeds((part as Extractor<unknown>).needs, `${label}: using()`, "token");
  if (kind !== "extractor") return;
  const { extract, needs, input } = part as Extractor<unknown>;
  expect(extract, `${label}: an extractor's extract`, "function");
  checkNeeds(needs, `${label}: an extractor`, "token", "extractor");
  checkPart(input, label);
}

function checkNeeds(needs: object | undefined, label: string, ...kinds: Kind[]): void {
  for (const [name, need] of Object.entries(needs ?? {})) {
    expect(need, `${label}: needs.${name}`, ...kinds);
    checkPart(need, label);
  }
}

function expectList(list: readonly unknown[], place: string, ...kinds: Kind[]): void {
  if (!Array.isArray(list)) throw new Error(`${place}: expected a list, got ${nameOf(list)}`);
  for (const [index, item] of list.entries()) expect(item, `${place}[${index}]`, ...kinds);
}

function expect(value: unknown, place: string, ...kinds: Kind[]): void {
  if (kinds.includes(kindOf(value) as Kind)) return;
  throw new Error(
    `${place}: expected ${kinds.map((kind) => NAMES[kind]).join(" or ")}, got ${nameOf(value)}`,
  );
}

function kindOf(value: unknown): Kind | undefined {
  if (typeof value === "function") return "function";
  if (typeof value !== "object" || value === null) return undefined;
  if ("kind" in value) return value.kind === "direct" ? "function" : (value.kind as Kind);
  if ("token" in value) return "provider";
  return "path" in value ? "endpoint" : "name" in value ? "module" : undefined;
}

function nameOf(value: unknown): string {
  return NAMES[kindOf(value) as Kind] ?? preview(value);
}
