import { isObject } from "../json.ts";
import { type Definitions, flatten, type Schema } from "../oracle/schema.ts";

const MAX_DEPTH = 4;

/** The examples that a schema gives for the whole value, with those of its parts and alternatives. */
export function schemaExamples(schema: Schema, definitions: Definitions): unknown[] {
  const parts = new Set(flatten(schema, definitions));
  for (const part of parts) {
    for (const alternative of [...(part.oneOf ?? []), ...(part.anyOf ?? [])])
      flatten(alternative, definitions, parts);
  }
  return [...parts].flatMap((part) => part.examples ?? []);
}

/** A value put together from the examples of a schema's properties and items. Undefined if there are none. */
export function assembledExample(schema: Schema, definitions: Definitions, depth = 0): unknown {
  const [own] = depth === 0 ? [] : schemaExamples(schema, definitions);
  if (own !== undefined || depth === MAX_DEPTH) return own;
  const parts = flatten(schema, definitions);
  const items = parts.map((part) => part.items).find(isObject);
  if (items) {
    const item = assembledExample(items, definitions, depth + 1);
    return item === undefined ? undefined : [item];
  }
  const entries = parts
    .flatMap((part) => Object.entries(part.properties ?? {}))
    .map(([name, property]) => [name, assembledExample(property, definitions, depth + 1)])
    .filter(([, value]) => value !== undefined);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}
