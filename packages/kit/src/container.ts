// Creates the providers' values and hands them out.
//
// Wiring first binds: for a token, as one module sees it, it finds the provider and binds what that
// needs in turn. Missing and circular providers show up here, before anything is created. A binding is
// shared by all who ask, unless its provider is transient or its needs were bound differently, as in
// two modules with settings of their own. Then each binding is created, after those that it needs.
// An async `create` makes the rest wait, and a per-request binding is created only by a request.
import type { Awaitable } from "@wirebin/core";
import type { Extractor } from "./endpoint.ts";
import type { Module } from "./module.ts";
import type { AnyDeps, Needs, Provider, Source, Token, Using } from "./token.ts";

/** A provider together with the providers of what it needs. */
export interface Binding {
  readonly provider: Provider;
  readonly needs: readonly (readonly [name: string, binding: Binding])[];
  /** What a per-request provider needs besides, and the module that gives those extractors their providers. */
  readonly extractors: Needs;
  readonly owner: Module;
}

interface Found {
  readonly provider: Provider;
  readonly owner: Module;
}

export class Container {
  /** Undefined unless a provider is async. Then nothing may be asked for until this has settled. */
  readonly pending: Promise<void> | undefined;
  private readonly modules: readonly Module[];
  private readonly overrides: readonly Provider[];
  /** Each after those that it needs. */
  private readonly bindings: Binding[] = [];
  private readonly shared = new Map<Module, Map<Provider, Binding>>();
  private readonly instances = new Map<Binding, unknown>();
  private readonly started: Binding[] = [];

  constructor(modules: readonly Module[], overrides: readonly Provider[]) {
    this.modules = modules;
    this.overrides = overrides;
    const declared = modules.flatMap(({ providers = [] }) => providers.map(({ token }) => token));
    const unused = overrides.find(({ token }) => !declared.includes(token));
    if (unused) throw new Error(`The override for "${unused.token.name}" replaces no provider`);
    for (const owner of modules) {
      for (const key of owner.exports ?? []) if ("kind" in key) this.find(key, owner, "its list of exports");
      for (const provider of owner.providers ?? []) this.bindFound({ provider, owner }, [], false);
    }
    this.pending = this.createAll() as Promise<void> | undefined;
  }

  /** The binding of a token as a module sees it. `user` names who asked, for the error. */
  bind(key: Token<unknown>, module: Module, user: string): Binding {
    const binding = this.bindFound(this.find(key, module, user), [], true) as Binding;
    const creating = this.createAll();
    if (!(creating instanceof Promise)) return binding;
    creating.catch(() => {});
    throw new Error(
      `${user} needs "${key.name}", but only providers can wait for one that is transient and async`,
    );
  }

  /** The value of a binding that is not per request. */
  instanceOf(binding: Binding): unknown {
    return this.instances.get(binding);
  }

  /** The value of a token, for use outside any request. */
  get<T>(key: Token<T>, module: Module, user: string): T {
    const binding = this.bind(key, module, user);
    if (binding.provider.scope === "request") throw outlivesRequest(`using() in ${user}`, key.name);
    return this.instanceOf(binding) as T;
  }

  /** The value itself, or what a `using` makes. */
  resolve<T extends object>(value: T | Using<T>, module: Module, user: string): T {
    return "kind" in value && value.kind === "using"
      ? value.make(this.getAll(value.needs, module, user))
      : (value as T);
  }

  /** Runs the start hooks in order. If one fails, those that ran are stopped again. */
  async start(): Promise<void> {
    try {
      for (const [binding, instance] of this.instances) {
        await binding.provider.start?.(instance);
        this.started.unshift(binding);
      }
    } catch (error) {
      await this.stop();
      throw error;
    }
  }

  /** Runs the stop hooks in reverse order: all of them, even if one fails. */
  async stop(): Promise<void> {
    const binding = this.started.shift();
    if (!binding) return;
    try {
      await binding.provider.stop?.(this.instances.get(binding));
    } finally {
      await this.stop();
    }
  }

  private getAll(needs: Needs, module: Module, user: string): AnyDeps {
    return Object.fromEntries(
      Object.entries(needs).map(([name, need]) => {
        if (!isToken(need)) throw outlivesRequest(`using() in ${user}`, name);
        return [name, this.get(need, module, user)];
      }),
    );
  }

  private find(key: Token<unknown>, module: Module, user: string): Found {
    const globals = this.modules.filter(({ global }) => global);
    const found = visibleIn(module, key) ?? exportedBy(globals, key);
    if (found) return found;
    const owner = this.modules.find(({ providers }) => providers?.some((each) => each.token === key));
    const hint = owner ? `: export it from module "${owner.name}" and import that` : "";
    throw new Error(`Module "${module.name}" has no provider for "${key.name}", which ${user} needs${hint}`);
  }

  /** `trail` has the providers that led here. A transient one that is not `isUsed` is only checked. */
  private bindFound(found: Found, trail: readonly Found[], isUsed: boolean): Binding | undefined {
    const shared = this.shared.get(found.owner)?.get(found.provider);
    if (shared) return shared;
    const { token } = found.provider;
    const provider = this.overrides.findLast((each) => each.token === token) ?? found.provider;
    const start = trail.findIndex((each) => each.provider === found.provider && each.owner === found.owner);
    if (start !== -1) {
      const names = [...trail.slice(start), found].map((each) => each.provider.token.name);
      throw new Error(`Circular providers: ${names.join(" -> ")}`);
    }
    const user = `provider "${token.name}"`;
    const isKept = isUsed || provider.scope !== "transient";
    const known =
      provider.scope === "transient" ? [] : this.bindings.filter((each) => each.provider === provider);
    const extractors = Object.entries(provider.needs).filter(([, need]) => !isToken(need));
    for (const [name, extractor] of extractors) {
      if (provider.scope !== "request") throw outlivesRequest(user, name);
      // Only to find missing and circular providers: an extractor is wired by each endpoint that it serves.
      for (const key of tokensBehind(extractor))
        this.bindFound(this.find(key, found.owner, user), [...trail, found], false);
    }
    const before = this.bindings.length;
    const needs = Object.entries(provider.needs).flatMap(([name, key]) => {
      if (!isToken(key)) return [];
      const binding = this.bindFound(this.find(key, found.owner, user), [...trail, found], isKept);
      if (binding?.provider.scope === "request" && provider.scope !== "request")
        throw outlivesRequest(user, key.name);
      return [[name, binding as Binding] as const];
    });
    if (!isKept) return undefined;
    const binding = { provider, needs, extractors: Object.fromEntries(extractors), owner: found.owner };
    const twin = known.find((each) => isAlike(each, binding));
    // A twin has its transient needs already, so those that were bound just now are not wanted.
    if (twin) this.bindings.length = before;
    else this.bindings.push(binding);
    if (provider.scope !== "transient") {
      const ofOwner = this.shared.get(found.owner) ?? new Map<Provider, Binding>();
      this.shared.set(found.owner, ofOwner.set(found.provider, twin ?? binding));
    }
    return twin ?? binding;
  }

  private createAll(): Awaitable<void> {
    for (const binding of this.bindings) {
      if (binding.provider.scope === "request" || this.instances.has(binding)) continue;
      const deps = binding.needs.map(([name, need]) => [name, this.instances.get(need)]);
      const instance = binding.provider.create(Object.fromEntries(deps));
      if (instance instanceof Promise) {
        return instance.then((resolved) => {
          this.instances.set(binding, resolved);
          return this.createAll();
        });
      }
      this.instances.set(binding, instance);
    }
  }
}

/** Whether two bindings would create equal values. */
function isAlike(a: Binding, b: Binding): boolean {
  if (a === b) return true;
  return (
    a.provider === b.provider &&
    (a.owner === b.owner || Object.values(a.extractors).flatMap(tokensBehind).length === 0) &&
    a.needs.every(([, need], index) => isAlike(need, b.needs[index]?.[1] as Binding))
  );
}

function isToken(need: Source<unknown>): need is Token<unknown> {
  return need.kind === "token";
}

/** A token itself, or those that an extractor needs at any depth. */
function tokensBehind(need: Source<unknown>): Token<unknown>[] {
  return isToken(need)
    ? [need]
    : Object.values((need as Extractor<unknown>).needs ?? {}).flatMap(tokensBehind);
}

/** A module's own provider, or one that an import of it exports. */
function visibleIn(owner: Module, key: Token<unknown>): Found | undefined {
  const provider = owner.providers?.find((each) => each.token === key);
  return provider ? { provider, owner } : exportedBy(owner.imports ?? [], key);
}

function exportedBy(modules: readonly Module[], key: Token<unknown>): Found | undefined {
  for (const module of modules) {
    const { exports = [] } = module;
    const reexported = exports.filter((each): each is Module => !("kind" in each));
    const found = exports.includes(key) ? visibleIn(module, key) : exportedBy(reexported, key);
    if (found) return found;
  }
  return undefined;
}

function outlivesRequest(user: string, name: string): Error {
  return new Error(`"${name}" is provided per request, so ${user}, which outlives a request, cannot need it`);
}
