/** The parts of a JSON Schema that say what a text should become. */
export interface TypeHints {
  readonly type?: unknown;
  readonly items?: TypeHints;
  readonly anyOf?: readonly TypeHints[];
}

/** The number or boolean that a text plainly spells, if `types` wants one; else the text. */
export function coerceScalar(text: string, types: readonly unknown[]): unknown {
  const isNumeric = types.includes("number") || types.includes("integer");
  if (isNumeric && /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text) && Number.isFinite(Number(text))) {
    return Number(text);
  }
  if (types.includes("boolean") && /^(true|false)$/i.test(text)) return text.toLowerCase() === "true";
  return text;
}

/**
 * Turns text into what a schema expects. What does not fit stays text, for the check to refuse:
 * TypeBox's own conversion would read "1.5" as the integer 1.
 */
export function coerce(value: unknown, schema: TypeHints): unknown {
  if (schema.type === "array") {
    const items = Array.isArray(value) ? value : typeof value === "string" ? value.split(",") : [value];
    return items.map((item) => coerce(item, schema.items ?? {}));
  }
  if (typeof value !== "string") return value;
  return coerceScalar(value, [schema.type, ...(schema.anyOf ?? []).map((option) => option.type)]);
}
