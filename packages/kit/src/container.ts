import type { Module } from "./module.ts";
import type { AnyDeps, Provider, Token, Tokens, Using } from "./token.ts";

interface Found {
  readonly provider: Provider;
  readonly owner: Module;
}

/** Makes every provider's value once, each after those that it needs, and fails on bad wiring. */
export class Container {
  private readonly modules: readonly Module[];
  private readonly overrides: readonly Provider[];
  private readonly instances = new Map<Provider, unknown>();
  private readonly creating: Provider[] = [];
  private readonly started: Provider[] = [];

  constructor(modules: readonly Module[], overrides: readonly Provider[]) {
    this.modules = modules;
    this.overrides = overrides;
    for (const owner of modules) {
      for (const key of owner.exports ?? []) this.get(key, owner, "its list of exports");
      for (const provider of owner.providers ?? []) this.make({ provider, owner });
    }
    const unused = overrides.find((override) => !this.instances.has(override));
    if (unused) throw new Error(`The override for "${unused.token.name}" replaces no provider`);
  }

  /** The value of a token as a module sees it. `user` names who asked, for the error. */
  get<T>(key: Token<T>, module: Module, user: string): T {
    const found = this.find(key, module, module.imports) ?? this.find(key, undefined, this.globals());
    if (found) return this.make(found) as T;
    const owner = this.modules.find(({ providers }) => providers?.some((each) => each.token === key));
    const hint = owner ? `: export it from module "${owner.name}" and import that` : "";
    throw new Error(`Module "${module.name}" has no provider for "${key.name}", which ${user} needs${hint}`);
  }

  /** The value itself, or what a `using` makes. */
  resolve<T extends object>(value: T | Using<T>, module: Module, user: string): T {
    return "kind" in value ? value.make(this.getAll(value.needs, module, user)) : value;
  }

  /** Runs the start hooks in order. If one fails, those that ran are stopped again. */
  async start(): Promise<void> {
    try {
      for (const [provider, value] of this.instances) {
        await provider.start?.(value);
        this.started.unshift(provider);
      }
    } catch (error) {
      await this.stop();
      throw error;
    }
  }

  /** Runs the stop hooks in reverse order: all of them, even if one fails. */
  async stop(): Promise<void> {
    const provider = this.started.shift();
    if (!provider) return;
    try {
      await provider.stop?.(this.instances.get(provider));
    } finally {
      await this.stop();
    }
  }

  private getAll(needs: Tokens, module: Module, user: string): AnyDeps {
    return Object.fromEntries(
      Object.entries(needs).map(([name, key]) => [name, this.get(key, module, user)]),
    );
  }

  private globals(): Module[] {
    return this.modules.filter((module) => module.global);
  }

  private find(
    key: Token<unknown>,
    owner: Module | undefined,
    imports: readonly Module[] = [],
  ): Found | undefined {
    const provider = owner?.providers?.find((each) => each.token === key);
    if (owner && provider) return { provider, owner };
    const exporter = imports.find((module) => module.exports?.includes(key));
    return exporter && this.find(key, exporter, exporter.imports);
  }

  private make({ provider: declared, owner }: Found): unknown {
    const provider = this.overrides.findLast((each) => each.token === declared.token) ?? declared;
    if (this.instances.has(provider)) return this.instances.get(provider);
    if (this.creating.includes(provider)) {
      const circle = [...this.creating.slice(this.creating.indexOf(provider)), provider];
      throw new Error(`Circular providers: ${circle.map((each) => each.token.name).join(" -> ")}`);
    }
    this.creating.push(provider);
    const value = provider.create(this.getAll(provider.needs, owner, `provider "${provider.token.name}"`));
    this.creating.pop();
    this.instances.set(provider, value);
    return value;
  }
}
