// Finds the names in `input.params` that the path does not have: for the compiler, and again at start-up.
import type { TObject } from "@sinclair/typebox";
import type { Input } from "./input-types.ts";
import { fieldsOf } from "./object-fields.ts";
import type { None } from "./token.ts";

export type Paths = string | readonly string[];

type Segments<Path> = Path extends `${infer First}/${infer Rest}` ? First | Segments<Rest> : Path;
type NameOf<Segment> = Segment extends `:${infer Name}` ? Name : Extract<Segment, "*">;
/** The `:names` and the `*` of one path or several. Any name, unless the compiler knows each path whole. */
type NamesIn<P> = P extends readonly (infer Each)[]
  ? NamesIn<Each>
  : None extends Record<P & string, true>
    ? string
    : NameOf<Segments<P>>;
/** A final `*` often goes undeclared, so it counts only where it is the one parameter. */
type Expected<Names> = [Names] extends ["*"] ? Names : Exclude<Names, "*">;

/** An object's `properties` are known even in a generic function, where its static type is not. */
type DeclaredIn<Schema> =
  Schema extends TObject<infer Properties>
    ? keyof Properties
    : Schema extends { readonly static: infer Value }
      ? keyof Value
      : never;

type Misnamed<Declared, Names> = string extends Declared
  ? never
  : [Exclude<Expected<Names>, Declared>] extends [never]
    ? never
    : Exclude<Declared, Names>;

type Refusing<Name> = [Name] extends [never]
  ? unknown
  : { readonly input: { readonly params: `The path has no :${Name & string}` } };

/**
 * Refuses `params` that have a name which the path lacks, while they lack one which it has. A surplus name
 * alone proves nothing, since it may come from the prefix of a module, which is not known here.
 */
export type ParamsFit<I, P> = [NamesIn<P>] extends [never]
  ? unknown
  : string extends NamesIn<P>
    ? unknown
    : I extends { readonly params: infer Params }
      ? Refusing<Misnamed<DeclaredIn<Params>, NamesIn<P>>>
      : unknown;

/** An endpoint at one of its paths, with the inputs of its extractors too. */
interface Mounted {
  readonly endpoint: { readonly input?: unknown };
  readonly pattern: string;
  readonly inputs: readonly Input[];
}

/** A notice for each parameter that no request can supply. */
export function unsuppliedParams(mounts: readonly Mounted[]): Set<string> {
  const notices = new Set<string>();
  for (const { endpoint, pattern, inputs } of mounts) {
    for (const input of inputs) {
      for (const { name, required } of fieldsOf(input.params).fields) {
        const hasName = (path: string): boolean => path.split("/").includes(name === "*" ? name : `:${name}`);
        if (hasName(pattern)) continue;
        // An optional one may be meant for another of the endpoint's paths, or for others that share an extractor.
        const isForOthers =
          !required &&
          (input !== endpoint.input ||
            mounts.some((each) => each.endpoint === endpoint && hasName(each.pattern)));
        if (!isForOthers)
          notices.add(`endpoint ${pattern}: input.params has "${name}", but the path does not`);
      }
    }
  }
  return notices;
}
