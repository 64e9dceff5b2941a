// The keywords that judge a value by itself, without applying another schema.
import { valuesOf } from "@wirebin/core";
import { isObject, type Schema, userPattern } from "@wirebin/input";
import { FORMATS } from "./keywords.ts";
import { canonical, isInteger, originalAt, scaled, spelling } from "./numbers.ts";

export type Fail = (keyword: string, params?: Record<string, unknown>, message?: string) => void;

/** For a schema, its numeric keywords as the file's decoder gave them. */
export type Originals = WeakMap<Schema, Record<string, unknown>>;

const BOUNDS: [string, string, (value: bigint, bound: bigint) => boolean][] = [
  ["maximum", "<=", (value, bound) => value <= bound],
  ["minimum", ">=", (value, bound) => value >= bound],
  ["exclusiveMaximum", "<", (value, bound) => value < bound],
  ["exclusiveMinimum", ">", (value, bound) => value > bound],
  ["multipleOf", "multiple of", (value, bound) => value % bound === 0n],
];

export function hasType({ type }: Schema, value: unknown, original: unknown): boolean {
  if (type === undefined) return true;
  const own = value === null ? "null" : Array.isArray(value) ? "array" : typeof value;
  return valuesOf(type).some(
    (each) => each === own || (each === "integer" && typeof value === "number" && isInteger(value, original)),
  );
}

export function assertChoices(
  schema: Schema,
  written: unknown,
  value: unknown,
  original: unknown,
  fail: Fail,
): void {
  if (!("const" in schema || schema.enum)) return;
  const isPlain = typeof value !== "number" && typeof value !== "object";
  const text = isPlain ? "" : canonical(value, original);
  const equals = (other: unknown, source: unknown): boolean =>
    isPlain ? other === value : typeof other === typeof value && canonical(other, source) === text;
  if ("const" in schema && !equals(schema.const, originalAt(written, "const")))
    fail("const", { allowedValue: schema.const });
  const listed = originalAt(written, "enum");
  if (schema.enum?.some((each, index) => equals(each, originalAt(listed, index))) === false)
    fail("enum", { allowedValues: schema.enum });
}

export function assertLimits(
  schema: Schema,
  written: unknown,
  value: unknown,
  original: unknown,
  fail: Fail,
): void {
  const count = (suffix: string, unit: string, measure: () => number): void => {
    const [most, least] = [schema[`max${suffix}`], schema[`min${suffix}`]];
    if (typeof most === "number" && measure() > most)
      fail(`max${suffix}`, {}, `must have at most ${most} ${unit}`);
    if (typeof least === "number" && measure() < least)
      fail(`min${suffix}`, {}, `must have at least ${least} ${unit}`);
  };
  if (typeof value === "number") {
    for (const [keyword, relation, holds] of BOUNDS) {
      const limit = schema[keyword];
      if (typeof limit !== "number") continue;
      const bound = spelling(limit, originalAt(written, keyword));
      if (!holds(...scaled(spelling(value, original), bound)))
        fail(keyword, {}, `must be ${relation} ${bound}`);
    }
  } else if (typeof value === "string") {
    count("Length", "characters", () => value.replace(/[\u{10000}-\u{10ffff}]/gu, "_").length);
    const { pattern } = schema;
    if (typeof pattern === "string" && !userPattern(pattern).test(value))
      fail("pattern", {}, `must match pattern "${pattern}"`);
  } else if (Array.isArray(value)) {
    count("Items", "items", () => value.length);
    if (
      schema.uniqueItems &&
      new Set(value.map((item, index) => canonical(item, originalAt(original, index)))).size < value.length
    )
      fail("uniqueItems");
  } else if (isObject(value)) count("Properties", "properties", () => Object.keys(value).length);
  if (typeof schema.format === "string" && !hasFormat(schema.format, value, original))
    fail("format", { format: schema.format });
}

function hasFormat(name: string, value: unknown, original: unknown): boolean {
  if (name === "int64" && typeof value === "number") {
    const [number, limit] = scaled(spelling(value, original), String(2n ** 63n));
    return isInteger(value, original) && number >= -limit && number < limit;
  }
  const format: unknown = Object.hasOwn(FORMATS, name) ? Reflect.get(FORMATS, name) : true;
  const { type = "string", validate = format } = isObject(format) ? format : {};
  if (typeof value !== type) return true;
  return validate instanceof RegExp
    ? validate.test(String(value))
    : typeof validate !== "function" || validate(value);
}
