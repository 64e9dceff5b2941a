import type { Endpoint, Steps } from "./endpoint.ts";
import type { Provider, Token } from "./token.ts";

/** Endpoints with what they need. A module with options is a function that returns one. */
export interface Module extends Steps {
  readonly name: string;
  /** Goes before the paths of this module's own endpoints. */
  readonly prefix?: string;
  /** Modules whose exports this one may use. Each is mounted once, however often it is imported. */
  readonly imports?: readonly Module[];
  readonly providers?: readonly Provider[];
  /** Tokens, and imported modules whose exports are passed on. */
  readonly exports?: readonly (Token<unknown> | Module)[];
  /** Offers the exports to every module, without an import. */
  readonly global?: boolean;
  readonly endpoints?: readonly Endpoint[];
}

/** Declares a module. */
export function defineModule(spec: Module): Module {
  return spec;
}

/** The modules with all that they import, each once, imports first. */
export function flattenModules(roots: readonly Module[]): Module[] {
  const done = new Set<Module>();
  const visit = (module: Module, trail: readonly Module[]): void => {
    if (done.has(module)) return;
    const path = [...trail, module];
    if (trail.includes(module))
      throw new Error(`Circular imports: ${path.map(({ name }) => name).join(" -> ")}`);
    for (const imported of module.imports ?? []) visit(imported, path);
    done.add(module);
  };
  for (const root of roots) visit(root, []);
  return [...done];
}
