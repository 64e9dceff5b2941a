// Checks that each part of a declaration is the kind of thing that belongs there, and that its options exist.
// The types say so too, but a program may be plain JavaScript, and an import circle leaves a value undefined
// whatever its type.
import { preview } from "@wirebin/core";
import { isObject } from "@wirebin/input";
import type { Endpoint, Extractor, Steps } from "./endpoint.ts";
import { gatewayOptions } from "./gateway.ts";
import { OPTIONS } from "./known-options.ts";
import type { Module } from "./module.ts";
import { checkOptionNames } from "./option-names.ts";
import { switchesInMeta } from "./policy.ts";
import type { Provider } from "./token.ts";

type Kind = "function" | "using" | "token" | "extractor" | "provider" | "endpoint" | "module";

const has = (value: unknown, ...keys: string[]): boolean =>
  isObject(value) && keys.some((key) => key in value);
const isTagged = (value: unknown, kind: string): boolean => isObject(value) && value.kind === kind;

/** A value may pass for several kinds, since a program can add keys of its own. Errors name the first. */
const KINDS: Readonly<Record<Kind, readonly [name: string, fits: (value: unknown) => boolean]>> = {
  function: ["a function", (value) => typeof value === "function" || isTagged(value, "direct")],
  using: ["using()", (value) => isTagged(value, "using")],
  token: ["a token", (value) => isTagged(value, "token")],
  extractor: ["an extractor", (value) => isTagged(value, "extractor")],
  provider: ["a provider", (value) => has(value, "token")],
  endpoint: ["an endpoint", (value) => has(value, "path", "handle")],
  module: [
    "a module",
    (value) =>
      has(value, "name", "endpoints", "providers") && !has(value, "handle") && !isTagged(value, "token"),
  ],
};

/** Throws an error that names the place of the first wrong part. Gives notices of what is merely suspect. */
export function checkWiring(
  modules: readonly Module[],
  overrides: readonly Provider[],
  steps: Steps,
): string[] {
  const check = new WiringCheck();
  check.modules(modules, "modules");
  check.providers(overrides, "overrides");
  check.steps(steps, "the app");
  return check.notices();
}

/** Throws unless what a `using` made for a list of steps is a function. */
export function expectStep<T>(step: T, place: string): T {
  expect(step, `${place}: the result of using()`, "function");
  return step;
}

class WiringCheck {
  private readonly seen = new Set<object>();
  private readonly placesByNotice = new Map<string, string[]>();

  /** Each once, however many places it is about. */
  notices(): string[] {
    return Array.from(this.placesByNotice, ([notice, [first, ...others]]) =>
      others.length === 0 ? `${first}: ${notice}` : `${first} and ${others.length} more: ${notice}`,
    );
  }

  modules(modules: readonly Module[], place: string): void {
    expectList(modules, place, "module");
    for (const module of modules) {
      if (!this.isNew(module)) continue;
      const label = `module "${module.name}"`;
      const { imports = [], providers = [], exports = [], endpoints = [] } = module;
      this.options(module, OPTIONS.module, label);
      this.modules(imports, `${label}: imports`);
      this.steps(module, label);
      this.providers(providers, `${label}: providers`);
      expectList(exports, `${label}: exports`, "token", "module");
      const foreign = exports.find((each) => !("kind" in each) && !imports.includes(each));
      if (foreign) throw new Error(`${label} exports module "${foreign.name}", but does not import it`);
      expectList(endpoints, `${label}: endpoints`, "endpoint");
      for (const spec of endpoints)
        this.endpoint(spec, spec.path ? `endpoint ${spec.path}` : `${label}: an endpoint`);
    }
  }

  providers(providers: readonly Provider[], place: string): void {
    expectList(providers, place, "provider");
    for (const [index, provider] of providers.entries()) {
      if (!this.isNew(provider)) continue;
      const { token, needs, create, scope = "app" } = provider;
      expect(token, `${place}[${index}]: token`, "token");
      const label = `provider "${token.name}"`;
      this.options(provider, OPTIONS.provider, label);
      expect(create, `${label}: create`, "function");
      this.needs(needs, label);
      if (!["app", "transient", "request"].includes(scope)) {
        throw new Error(`${label}: scope: expected "app", "transient" or "request", got ${preview(scope)}`);
      }
    }
  }

  steps({ middleware = [], guards = [], pipes = [], mapError }: Steps, label: string): void {
    expectList(middleware, `${label}: middleware`, "function", "using");
    expectList(guards, `${label}: guards`, "function", "extractor");
    expectList(pipes, `${label}: pipes`, "function", "using");
    if (mapError !== undefined) expect(mapError, `${label}: mapError`, "function");
    for (const step of [...middleware, ...guards, ...pipes]) this.part(step, label);
  }

  private endpoint(spec: Endpoint, label: string): void {
    const ofGateway = gatewayOptions(spec);
    this.options(ofGateway ?? spec, ofGateway ? OPTIONS.gateway : OPTIONS.endpoint, label);
    if (spec.path === undefined) throw new Error(`${label} has no path`);
    if (isObject(spec.policy)) this.options(spec.policy, OPTIONS.policy, `${label}: policy`);
    else if (spec.policy !== undefined)
      this.note([`policy: expected an object, got ${preview(spec.policy)}`], label);
    this.note(switchesInMeta(spec), label);
    expect(spec.handle, `${label}: handle`, "function");
    this.steps(spec, label);
    this.needs(spec.needs, label);
    this.part(spec.input, label);
  }

  /** Goes into a `using` or an extractor. */
  private part(part: unknown, label: string): void {
    if (isTagged(part, "using")) this.needs((part as Extractor<unknown>).needs, `${label}: using()`);
    if (!isTagged(part, "extractor") || !this.isNew(part as object)) return;
    const spec = part as Extractor<unknown>;
    this.options(spec, OPTIONS.extractor, `${label}: an extractor`);
    expect(spec.extract, `${label}: an extractor's extract`, "function");
    this.needs(spec.needs, `${label}: an extractor`);
    this.part(spec.input, label);
  }

  private needs(needs: object | undefined, label: string): void {
    for (const [name, need] of Object.entries(needs ?? {})) {
      expect(need, `${label}: needs.${name}`, "token", "extractor");
      this.part(need, label);
    }
  }

  private options(options: object, known: readonly string[], label: string): void {
    this.note(checkOptionNames(options, known, label), label);
  }

  private note(notices: readonly string[], label: string): void {
    for (const notice of notices)
      this.placesByNotice.set(notice, [...(this.placesByNotice.get(notice) ?? []), label]);
  }

  private isNew(declaration: object): boolean {
    if (this.seen.has(declaration)) return false;
    this.seen.add(declaration);
    return true;
  }
}

function expectList(list: readonly unknown[], place: string, ...kinds: Kind[]): void {
  if (!Array.isArray(list)) throw new Error(`${place}: expected a list, got ${nameOf(list)}`);
  for (const [index, item] of list.entries()) expect(item, `${place}[${index}]`, ...kinds);
}

function expect(value: unknown, place: string, ...kinds: Kind[]): void {
  const wanted = kinds.map((kind) => KINDS[kind]);
  if (wanted.some(([, fits]) => fits(value))) return;
  throw new Error(`${place}: expected ${wanted.map(([name]) => name).join(" or ")}, got ${nameOf(value)}`);
}

function nameOf(value: unknown): string {
  return Object.values(KINDS).find(([, fits]) => fits(value))?.[0] ?? preview(value);
}
