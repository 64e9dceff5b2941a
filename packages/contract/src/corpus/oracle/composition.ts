// Questions about schemas as the contract has them, before they are converted.
import { type Fields, isObject, list } from "../json.ts";
import type { Documents } from "../read/documents.ts";

/** What a schema refers to, by `$ref` or `$recursiveRef`. */
export function targetOf(source: Fields, documents: Documents): unknown {
  return source.$recursiveRef === undefined ? documents.resolve(source) : documents.recursiveTarget(source);
}

/** A schema, and those that apply with it through references and `allOf`. */
export function partsOf(source: unknown, documents: Documents): Fields[] {
  // A set's iterator also visits what is added on the way.
  const parts = new Set(isObject(source) ? [source] : []);
  for (const part of parts) {
    for (const next of [targetOf(part, documents), ...list(part.allOf)]) if (isObject(next)) parts.add(next);
  }
  return [...parts];
}

/** The properties that any part of a schema marks as belonging to one direction. */
export function markedNames(mark: "readOnly" | "writeOnly", source: Fields, documents: Documents): string[] {
  return partsOf(source, documents)
    .flatMap((part) => Object.entries(documents.follow(part.properties)))
    .filter(([, property]) => partsOf(property, documents).some((part) => part[mark] === true))
    .map(([name]) => name);
}

/** The values that a schema, or an alternative within it, lists for a property by `const` or `enum`. */
export function constantsFor(property: string, source: unknown, documents: Documents): unknown[] {
  const seen = new Set<Fields>();
  const withAlternatives = (start: unknown): Fields[] =>
    partsOf(start, documents).flatMap((part) => {
      if (seen.has(part)) return [];
      seen.add(part);
      return [part, ...[...list(part.oneOf), ...list(part.anyOf)].flatMap(withAlternatives)];
    });
  return withAlternatives(source)
    .flatMap((part) => withAlternatives(documents.follow(part.properties)[property]))
    .flatMap((part) => ("const" in part ? [part.const] : list(part.enum)));
}
