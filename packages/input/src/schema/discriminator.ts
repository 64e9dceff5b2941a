// A discriminator narrows the choice among alternatives, where the tag's value allows that. It says which
// ones the sender meant, so that others that happen to fit do no harm. Where it cannot tell, the plain
// `oneOf` or `anyOf` decides.
import { isObject } from "../formats/data.ts";
import { remembered } from "../remembered.ts";
import { DISCRIMINATOR, type Discriminator, type Schema } from "./schema.ts";
import type { Shapes } from "./shapes.ts";

export interface Narrowed {
  /** The alternatives that the tag points to. If they decide for the value, it passes. */
  readonly meant: readonly Schema[];
  /** Those, and all others that the tag does not rule out. These decide otherwise. */
  readonly possible: readonly Schema[];
}

type Tags = ReadonlySet<string>;

const tables = new WeakMap<Discriminator, ReadonlyMap<string, Narrowed>>();

/** The discriminator of a schema's `oneOf` or `anyOf`, if that list has one. */
export function discriminatorOf(schema: Schema, alternatives: readonly Schema[]): Discriminator | undefined {
  return alternatives === (schema.oneOf ?? schema.anyOf) ? schema[DISCRIMINATOR] : undefined;
}

/** What the tag of a value says about the alternatives in one of a schema's lists. */
export function narrow(
  schema: Schema,
  alternatives: readonly Schema[],
  value: unknown,
  shapes: Shapes,
): Narrowed {
  const discriminator = discriminatorOf(schema, alternatives);
  if (!discriminator || !isObject(value)) return { meant: [], possible: alternatives };
  const { property, fallback } = discriminator;
  const tag = Object.hasOwn(value, property) ? value[property] : null;
  const known =
    typeof tag === "object" ? undefined : tableOf(discriminator, alternatives, shapes).get(String(tag));
  return (
    known ?? (fallback ? { meant: [fallback], possible: [fallback] } : { meant: [], possible: alternatives })
  );
}

/** The alternatives that a value's tag leaves, likeliest first. */
export function candidates(
  schema: Schema,
  alternatives: readonly Schema[],
  value: unknown,
  shapes: Shapes,
): readonly Schema[] {
  const { meant, possible } = narrow(schema, alternatives, value, shapes);
  return meant.length === 0 ? possible : [...meant, ...possible.filter((each) => !meant.includes(each))];
}

/** What each tag that means something narrows the alternatives to. */
export function tableOf(
  discriminator: Discriminator,
  alternatives: readonly Schema[],
  shapes: Shapes,
): ReadonlyMap<string, Narrowed> {
  return remembered(tables, discriminator, () => {
    const { property, named } = discriminator;
    const listed = tagLister(property, shapes);
    const hasName = new Set(named.values());
    const table = new Map<string, Narrowed>();
    for (const [tag, chosen] of named) {
      const own = listed(chosen);
      // A name that the schema itself refuses, such as `Cat` beside `enum: [cat]`, is none.
      if (own && !own.has(tag)) continue;
      const rivals = alternatives.filter((other) => {
        const tags = listed(other);
        if (other === chosen || !tags) return !hasName.has(other) && other !== discriminator.fallback;
        // The same longer list in both, as from a parent, does not say that they share this tag.
        return (
          tags.has(tag) &&
          !(tags.size > 1 && tags.size === own?.size && [...tags].every((each) => own.has(each)))
        );
      });
      table.set(tag, { meant: [chosen], possible: [chosen, ...rivals] });
    }
    for (const tag of new Set(alternatives.flatMap((each) => [...(listed(each) ?? [])]))) {
      if (table.has(tag)) continue;
      table.set(tag, {
        meant: alternatives.filter((each) => listed(each)?.has(tag)),
        possible: alternatives.filter((each) => listed(each)?.has(tag) ?? true),
      });
    }
    return table;
  });
}

/** Gives the tags that a schema allows by `const` or `enum`, or undefined if it does not list them. */
function tagLister(property: string, shapes: Shapes): (schema: Schema) => Tags | undefined {
  const lister = (own: (schema: Schema) => Tags | undefined): ((schema: Schema) => Tags | undefined) => {
    const known = new Map<Schema, { tags: Tags | undefined }>();
    const ofAny = (alternatives: readonly Schema[] | undefined): Tags | undefined => {
      const lists = alternatives?.filter(({ type }) => type !== "null").map(list);
      return lists?.every((each) => each !== undefined)
        ? new Set(lists.flatMap((each) => [...each]))
        : undefined;
    };
    const list = (schema: Schema): Tags | undefined =>
      remembered(known, schema, () => ({
        tags: common(
          shapes.flatten(schema).flatMap((part) => [own(part), ofAny(part.anyOf), ofAny(part.oneOf)]),
        ),
      })).tags;
    return list;
  };
  const valuesIn = lister((schema) => {
    const values = "const" in schema ? [schema.const] : schema.enum;
    return values && new Set(values.filter((value) => typeof value !== "object").map(String));
  });
  return lister(({ properties = {} }) =>
    Object.hasOwn(properties, property) ? valuesIn(properties[property] as Schema) : undefined,
  );
}

/** The tags that are in each of the lists. */
function common(lists: readonly (Tags | undefined)[]): Tags | undefined {
  const [first, ...others] = lists.filter((list) => list !== undefined);
  return first && new Set([...first].filter((tag) => others.every((list) => list.has(tag))));
}
