// A tag is the value of a property that tells alternatives apart, such as `type` in `{"type": "cat"}`.
import { isObject } from "../formats/data.ts";
import { remembered } from "../remembered.ts";
import type { Schema } from "./schema.ts";
import type { Shapes } from "./shapes.ts";

export type Tags = ReadonlySet<string>;
/** Gives the tags that a schema allows by `const` or `enum`, or undefined if it does not list them. */
export type TagLister = (schema: Schema) => Tags | undefined;

/** Among fewer alternatives than this, trying each is as quick as looking them up. */
const WORTH_AN_INDEX = 8;

/** A value's tag as text, if it has one. */
export function tagOf(value: unknown, property: string): string | undefined {
  const tag = isObject(value) && Object.hasOwn(value, property) ? value[property] : null;
  return typeof tag === "object" ? undefined : String(tag);
}

/** Without `inUnions`, a schema that is itself a union of tagged ones lists nothing. */
export function tagLister(property: string, shapes: Shapes, inUnions = true): TagLister {
  const valuesIn = lister(shapes, true, (schema) => {
    const values = "const" in schema ? [schema.const] : schema.enum;
    return values && new Set(values.filter((value) => typeof value !== "object").map(String));
  });
  return lister(shapes, inUnions, ({ properties = {} }) =>
    Object.hasOwn(properties, property) ? valuesIn(properties[property] as Schema) : undefined,
  );
}

/** Gives a function that leaves out the alternatives whose own list lacks a value's tag, and so cannot fit it. */
export function tagIndex(
  alternatives: readonly Schema[],
  shapes: Shapes,
): (value: unknown) => readonly Schema[] {
  const [first] = alternatives;
  if (!first || alternatives.length < WORTH_AN_INDEX) return () => alternatives;
  for (const property of shapes.of(first).properties.keys()) {
    const listed = tagLister(property, shapes, false);
    const tags = listed(first) && new Set(alternatives.flatMap((each) => [...(listed(each) ?? [])]));
    if (!tags || !alternatives.some((each) => (listed(each)?.size ?? tags.size) < tags.size)) continue;
    const unlisted = alternatives.filter((each) => !listed(each));
    const known = new Map<string, Schema[]>();
    return (value) => {
      const tag = tagOf(value, property);
      if (tag === undefined) return alternatives;
      if (!tags.has(tag)) return unlisted;
      return remembered(known, tag, () => alternatives.filter((each) => listed(each)?.has(tag) ?? true));
    };
  }
  return () => alternatives;
}

/** Extends what a schema lists by itself to its parts and, with `inUnions`, to its alternatives. */
function lister(shapes: Shapes, inUnions: boolean, own: TagLister): TagLister {
  const known = new Map<Schema, { tags: Tags | undefined }>();
  const ofAny = (alternatives: readonly Schema[] | undefined): Tags | undefined => {
    const lists = inUnions ? alternatives?.filter(({ type }) => type !== "null").map(list) : undefined;
    return lists?.every((each) => each !== undefined)
      ? new Set(lists.flatMap((each) => [...each]))
      : undefined;
  };
  const list: TagLister = (schema) =>
    remembered(known, schema, () => ({
      tags: common(
        shapes.flatten(schema).flatMap((part) => [own(part), ofAny(part.anyOf), ofAny(part.oneOf)]),
      ),
    })).tags;
  return list;
}

/** The tags that are in each of the lists. */
function common(lists: readonly (Tags | undefined)[]): Tags | undefined {
  const [first, ...others] = lists.filter((list) => list !== undefined);
  return first && new Set([...first].filter((tag) => others.every((list) => list.has(tag))));
}
