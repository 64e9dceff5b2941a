import { isDeepStrictEqual } from "node:util";
import { type Fields, fields, isScalar, list } from "../json.ts";
import type { Documents } from "../read/documents.ts";
import { constantsFor, partsOf } from "./composition.ts";

/** A schema that a tag can name, and the values that name it. */
export interface Choice {
  readonly values: unknown[];
  readonly source: unknown;
}

export interface Discriminator {
  readonly property: string;
  readonly choices: readonly Choice[];
  /** The schema of `defaultMapping`. */
  readonly fallback: unknown;
}

/** The discriminator that stands beside a schema's `oneOf` or `anyOf`. */
export function alternativesByTag(source: Fields, documents: Documents): Discriminator | undefined {
  const property = propertyOf(source);
  const alternatives = list(source.oneOf ?? source.anyOf);
  if (property === undefined || alternatives.length === 0) return undefined;
  const mapped = mappingOf(source, documents);
  const targets = alternatives.map((alternative) => documents.resolve(fields(alternative)) ?? alternative);
  const names = alternatives.map((alternative, index) => [
    ...nameOf(fields(alternative)),
    ...mapped.filter((entry) => entry.source === targets[index]).flatMap(({ values }) => values),
  ]);
  const constants = alternatives.map((each) => constantsFor(property, each, documents).filter(isScalar));
  const listed = alternatives.map((alternative, index) => {
    const own = constants[index] ?? [];
    // A list of all the tags, as from a common parent, does not claim those that name another alternative.
    const isInherited =
      own.length > 1 && constants.some((other) => other !== own && isDeepStrictEqual(other, own));
    const claimed = isInherited ? own.filter((value) => !names.flat().includes(value)) : own;
    return { source: alternative, values: [...(names[index] ?? []), ...claimed] };
  });
  const unlisted = mapped.filter((entry) => !targets.includes(entry.source));
  return { property, choices: [...listed, ...unlisted], fallback: fallbackOf(source, documents) };
}

/** The discriminator of a base: a schema without alternatives, which others extend through `allOf`. */
export function subtypesByTag(base: Fields, documents: Documents): Discriminator | undefined {
  const property = propertyOf(base);
  if (property === undefined || (base.oneOf ?? base.anyOf) !== undefined) return undefined;
  const mapped = mappingOf(base, documents);
  const named = Object.entries(documents.namedSchemas)
    .filter(([name]) => !mapped.some(({ values }) => values.includes(name)))
    .filter(([, source]) => source !== base && partsOf(source, documents).includes(base))
    .map(([name, source]) => ({ values: [name], source }));
  const choices = [...mapped, ...named];
  return choices.length > 0 ? { property, choices, fallback: fallbackOf(base, documents) } : undefined;
}

/** Swagger 2.0 gives the property's name alone. */
function propertyOf({ discriminator }: Fields): string | undefined {
  const name = fields(discriminator).propertyName ?? discriminator;
  return typeof name === "string" ? name : undefined;
}

function mappingOf(holder: Fields, documents: Documents): Choice[] {
  return Object.entries(fields(fields(holder.discriminator).mapping))
    .map(([value, target]) => ({
      values: [value],
      source: schemaAt(target, holder, documents),
    }))
    .filter(({ source }) => source !== undefined);
}

function fallbackOf(holder: Fields, documents: Documents): unknown {
  return schemaAt(fields(holder.discriminator).defaultMapping, holder, documents);
}

/** A mapping has a schema's name, or a reference. */
function schemaAt(target: unknown, holder: Fields, documents: Documents): unknown {
  if (typeof target !== "string") return undefined;
  return documents.namedSchemas[target] ?? documents.resolve(holder, target);
}

/** The last step of an alternative's reference, without a file's extension. */
function nameOf({ $ref }: Fields): string[] {
  if (typeof $ref !== "string") return [];
  return [($ref.includes("#") ? $ref : $ref.replace(/\.\w+$/, "")).replace(/.*\//, "")];
}
