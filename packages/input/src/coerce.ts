import type { Schema } from "./schema/schema.ts";
import type { Shapes } from "./schema/shapes.ts";

/** The number or boolean that a text plainly spells, if `types` wants one; else the text. */
export function coerceScalar(text: string, types: readonly unknown[]): unknown {
  const isNumeric = types.includes("number") || types.includes("integer");
  if (isNumeric && /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text) && Number.isFinite(Number(text))) {
    return Number(text);
  }
  if (types.includes("boolean") && /^(true|false)$/i.test(text)) return text.toLowerCase() === "true";
  return text;
}

/** Turns a field of a kit endpoint's query, headers or flat form into what its schema expects. What does not fit stays text. */
export function coerceField(value: unknown, schema: Schema, shapes: Shapes): unknown {
  const { types, items } = shapes.of(schema);
  const list = asList(value, types);
  if (Array.isArray(list) && types.includes("array")) {
    return list.map((item, index) => coerceField(item, shapes.forMember(schema, index)[0] ?? items, shapes));
  }
  if (typeof value !== "string") return value;
  // Where text will do, only the schema itself or one of its own alternatives can ask for something else.
  const asked = types.includes("string") ? [schema, ...(schema.anyOf ?? [])].map(({ type }) => type) : types;
  return coerceScalar(value, asked);
}

/** A field as a list, if its types allow nothing else. A lone text is split at its commas. */
export function asList(value: unknown, types: readonly string[]): unknown {
  const isList = types.includes("array") && types.every((type) => type === "array" || type === "null");
  if (!isList || Array.isArray(value) || value === null) return value;
  return typeof value === "string" ? value.split(",") : [value];
}
