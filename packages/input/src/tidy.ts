// Optional changes to a value before it is checked. Each gives a copy, and leaves the original as it is.
import { isPlainObject, mapValues } from "./formats/data.ts";
import { remembered } from "./remembered.ts";
import type { Run } from "./schema/run.ts";
import { type Schema, typesOf } from "./schema/schema.ts";
import type { Shapes } from "./schema/shapes.ts";

/** Replaces each empty string by null, where a schema allows null. */
export function emptyToNull(value: unknown, schemas: readonly Schema[], shapes: Shapes): unknown {
  if (schemas.length === 0) return value;
  if (value === "") return schemas.some((each) => shapes.of(each).types.includes("null")) ? null : value;
  const all = shapes.withBranches(schemas);
  const member = (own: unknown, step: string | number): unknown =>
    emptyToNull(own, shapes.forMemberOfAny(all, step), shapes);
  if (Array.isArray(value)) return value.map(member);
  return isPlainObject(value) ? mapValues(value, member) : value;
}

/**
 * Removes the properties that no schema declares, at any depth. Of a union's alternatives it takes the
 * one that fits and keeps the most.
 */
export function dropUnknown(root: unknown, schema: Schema, run: Run): unknown {
  const { shapes } = run.rules;
  const ids = new Map<Schema, number>();
  // Each alternative of a recursive union comes to the same members again.
  const results = new Map<unknown, Map<string, unknown>>();

  function drop(value: unknown, schemas: readonly Schema[]): unknown {
    if (schemas.length === 0 || !(Array.isArray(value) || isPlainObject(value))) return value;
    const key = schemas.map((each) => remembered(ids, each, () => ids.size)).join();
    const known = remembered(results, value, () => new Map());
    return remembered(known, key, () => dropWithin(value, schemas, []));
  }

  /** `decided` has the unions whose alternative is already in `schemas`. */
  function dropWithin(value: object, schemas: readonly Schema[], decided: readonly Schema[]): object {
    const all = schemas.flatMap((each) => shapes.flatten(each));
    const union = all.find((each) => each.anyOf && !decided.includes(each));
    if (union?.anyOf) {
      const fitting = union.anyOf.flatMap((alternative) => {
        const kept = dropWithin(value, [...schemas, alternative], [...decided, union]);
        return run.accepts(alternative, kept) ? [kept] : [];
      });
      return fitting.sort((a, b) => Object.keys(b).length - Object.keys(a).length)[0] ?? value;
    }
    const member = (own: unknown, step: string | number): unknown =>
      drop(own, shapes.forMemberOfAny(all, step));
    if (Array.isArray(value)) return value.map(member);
    const isOpen =
      !all.some((each) => typesOf(each).includes("object")) ||
      all.some((each) => each.additionalProperties === true);
    const declared = Object.entries(value).filter(
      ([key]) => isOpen || shapes.forMemberOfAny(all, key).length > 0,
    );
    return mapValues(Object.fromEntries(declared), member);
  }

  return drop(root, [schema]);
}
