// A discriminator narrows the choice among alternatives, where the tag's value allows that. It says which
// ones the sender meant, so that others that happen to fit do no harm. Where it cannot tell, the plain
// `oneOf` or `anyOf` decides.
import { isObject } from "../formats/data.ts";
import { remembered } from "../remembered.ts";
import { DISCRIMINATOR, type Discriminator, type Schema } from "./schema.ts";
import type { Shapes } from "./shapes.ts";
import { tagLister, tagOf } from "./tags.ts";

export interface Narrowed {
  /** The alternatives that the tag points to. If they decide for the value, it passes. */
  readonly meant: readonly Schema[];
  /** Those, and all others that the tag does not rule out. These decide otherwise. */
  readonly possible: readonly Schema[];
}

interface Entry extends Narrowed {
  /** For a tag that is no name: all the alternatives that have it in their list. */
  readonly sharing: readonly Schema[];
}

const tables = new WeakMap<Discriminator, ReadonlyMap<string, Entry>>();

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
  const tag = tagOf(value, property);
  const known = tag === undefined ? undefined : tableOf(discriminator, alternatives, shapes).get(tag);
  return (
    known ?? (fallback ? { meant: [fallback], possible: [fallback] } : { meant: [], possible: alternatives })
  );
}

/** Whether a value that leaves its tag out fits only alternatives that share one tag, with which it would pass. */
export function impliesTag(
  schema: Schema,
  alternatives: readonly Schema[],
  value: unknown,
  fitting: () => readonly Schema[],
  shapes: Shapes,
): boolean {
  const discriminator = discriminatorOf(schema, alternatives);
  if (!discriminator || !isObject(value) || Object.hasOwn(value, discriminator.property)) return false;
  const fit = fitting();
  return [...tableOf(discriminator, alternatives, shapes).values()].some(
    ({ meant, sharing }) =>
      fit.every((each) => sharing.includes(each)) && fit.filter((each) => meant.includes(each)).length === 1,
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
): ReadonlyMap<string, Entry> {
  return remembered(tables, discriminator, () => {
    const { property, named } = discriminator;
    const listed = tagLister(property, shapes);
    const listedItself = tagLister(property, shapes, false);
    const hasName = new Set(named.values());
    const table = new Map<string, Entry>();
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
      table.set(tag, { meant: [chosen], possible: [chosen, ...rivals], sharing: [] });
    }
    for (const tag of new Set(alternatives.flatMap((each) => [...(listed(each) ?? [])]))) {
      if (table.has(tag)) continue;
      const sharing = alternatives.filter((each) => listed(each)?.has(tag));
      // One that has the tag itself is nearer to it than a union that has such a member.
      const nearest = sharing.filter((each) => listedItself(each)?.has(tag));
      table.set(tag, {
        sharing,
        meant: nearest.length > 0 ? nearest : sharing,
        possible: alternatives.filter((each) => listed(each)?.has(tag) ?? true),
      });
    }
    return table;
  });
}
