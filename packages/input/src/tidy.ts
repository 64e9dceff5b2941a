// Optional changes to a value before it is checked. Each gives a copy, and leaves the original as it is.
import { isPlainObject, mapValues } from "./formats/data.ts";
import type { Checker } from "./prepare.ts";
import { type Schema, type Shapes, typesOf } from "./shapes.ts";

/** Replaces each empty string by null, where a schema allows null. */
export function emptyToNull(value: unknown, schemas: readonly Schema[], shapes: Shapes): unknown {
  if (schemas.length === 0) return value;
  if (value === "") return schemas.some((each) => shapes.of(each).types.includes("null")) ? null : value;
  const all = schemas.flatMap((each) => shapes.flatten(each, true));
  const member = (own: unknown, step: string | number): unknown =>
    emptyToNull(own, memberSchemas(all, step, shapes), shapes);
  if (Array.isArray(value)) return value.map(member);
  return isPlainObject(value) ? mapValues(value, member) : value;
}

/**
 * Removes the properties that no schema declares, at any depth. Of a union's alternatives it takes the
 * one that fits and keeps the most. `decided` has the unions whose alternative is already in `schemas`.
 */
export function dropUnknown(
  value: unknown,
  schemas: readonly Schema[],
  checker: Checker,
  decided: readonly Schema[] = [],
): unknown {
  if (schemas.length === 0 || !(Array.isArray(value) || isPlainObject(value))) return value;
  const { shapes } = checker;
  const all = schemas.flatMap((each) => shapes.flatten(each));
  const union = all.find((each) => each.anyOf && !decided.includes(each));
  if (union?.anyOf) {
    const fitting = union.anyOf.flatMap((alternative) => {
      const kept = dropUnknown(value, [...schemas, alternative], checker, [...decided, union]) as object;
      return checker.accepts(alternative, kept) ? [kept] : [];
    });
    return fitting.sort((a, b) => Object.keys(b).length - Object.keys(a).length)[0] ?? value;
  }
  const member = (own: unknown, step: string | number): unknown =>
    dropUnknown(own, memberSchemas(all, step, shapes), checker);
  if (Array.isArray(value)) return value.map(member);
  const isOpen =
    !all.some((each) => typesOf(each).includes("object")) ||
    all.some((each) => each.additionalProperties === true);
  const known = Object.entries(value).filter(([key]) => isOpen || memberSchemas(all, key, shapes).length > 0);
  return mapValues(Object.fromEntries(known), member);
}

function memberSchemas(schemas: readonly Schema[], step: string | number, shapes: Shapes): Schema[] {
  return [...new Set(schemas.flatMap((each) => shapes.forMember(each, step)))];
}
