// The keywords that judge a value by itself, without applying another schema.
import { valuesOf } from "@wirebin/core";
import { isObject } from "../formats/data.ts";
import { canonical, isInteger, isRounded, originalAt, scaled, spelling } from "./numbers.ts";
import { userPattern } from "./patterns.ts";
import type { Check, FailedKeyword } from "./run.ts";
import { AS_WRITTEN, type Schema } from "./schema.ts";
import { STRING_FORMATS } from "./string-formats.ts";

type Test = (value: unknown, original: unknown) => boolean;
type Numeric = number | bigint;

const TYPES: Readonly<Record<string, Test>> = {
  null: (value) => value === null,
  boolean: (value) => typeof value === "boolean",
  string: (value) => typeof value === "string",
  number: (value) => Number.isFinite(value),
  integer: (value, original) => typeof value === "number" && isInteger(value, original),
  array: Array.isArray,
  object: isObject,
};

const BOUNDS: Readonly<Record<string, (value: Numeric, bound: Numeric) => boolean>> = {
  maximum: (value, bound) => value <= bound,
  minimum: (value, bound) => value >= bound,
  exclusiveMaximum: (value, bound) => value < bound,
  exclusiveMinimum: (value, bound) => value > bound,
};

/** What `maxLength`, `minItems` and so on count. Undefined for a value that they say nothing about. */
const SIZES: Readonly<Record<string, (value: unknown) => number | undefined>> = {
  Length: (value) => (typeof value === "string" ? characterCount(value) : undefined),
  Items: (value) => (Array.isArray(value) ? value.length : undefined),
  Properties: (value) => (isObject(value) ? Object.keys(value).length : undefined),
};

/** The integer formats have this many bits. */
const NUMBER_FORMATS: ReadonlyMap<string, number | undefined> = new Map([
  ["int32", 32],
  ["int64", 64],
  ["float", undefined],
  ["double", undefined],
]);

export function isJsonSchemaType(name: unknown): boolean {
  return typeof name === "string" && Object.hasOwn(TYPES, name);
}

export function isKnownFormat(name: string): boolean {
  return STRING_FORMATS.has(name) || NUMBER_FORMATS.has(name);
}

/** A check that reports `keyword` when the test fails. */
export function assertion(
  keyword: string,
  schema: Schema,
  test: Test,
  details?: Partial<FailedKeyword>,
): Check {
  return (value, original, _run, report) => {
    if (test(value, original)) return true;
    report?.add(keyword, schema, details);
    return false;
  };
}

export function typeChecks(schema: Schema): Check[] {
  const allowed = valuesOf(schema.type);
  const tests = allowed.flatMap((name) => (isJsonSchemaType(name) ? [TYPES[name] as Test] : []));
  const [only] = tests;
  if (!only) return [];
  const hasAny: Test = (value, original) => tests.some((test) => test(value, original));
  return [assertion("type", schema, tests.length === 1 ? only : hasAny, { allowed })];
}

/** `const` and `enum`. */
export function choiceChecks(schema: Schema): Check[] {
  const written = schema[AS_WRITTEN];
  const check = (keyword: string, allowed: unknown[], originals: unknown): Check =>
    assertion(keyword, schema, isOneOf(allowed, originals), { allowed });
  return [
    ...("const" in schema ? [check("const", [schema.const], [written?.const])] : []),
    ...(schema.enum ? [check("enum", schema.enum, written?.enum)] : []),
  ];
}

/** Bounds, sizes, `pattern`, `uniqueItems` and `format`. */
export function limitChecks(schema: Schema): Check[] {
  const checks: Check[] = [];
  for (const keyword of [...Object.keys(BOUNDS), "multipleOf"]) {
    const bound = schema[keyword];
    if (typeof bound !== "number" || !Number.isFinite(bound)) continue;
    const written = schema[AS_WRITTEN]?.[keyword];
    checks.push(
      assertion(keyword, schema, isWithin(keyword, bound, written), { limit: spelling(bound, written) }),
    );
  }
  for (const [unit, sizeOf] of Object.entries(SIZES)) {
    const [most, least] = [schema[`max${unit}`], schema[`min${unit}`]];
    if (typeof most === "number")
      checks.push(
        assertion(`max${unit}`, schema, (value) => (sizeOf(value) ?? most) <= most, { limit: most }),
      );
    if (typeof least === "number")
      checks.push(
        assertion(`min${unit}`, schema, (value) => (sizeOf(value) ?? least) >= least, { limit: least }),
      );
  }
  if (typeof schema.pattern === "string") {
    const pattern = userPattern(schema.pattern);
    checks.push(assertion("pattern", schema, (value) => typeof value !== "string" || pattern.test(value)));
  }
  if (schema.uniqueItems === true) checks.push(uniqueItemsCheck(schema));
  const hasFormat = typeof schema.format === "string" && formatTest(schema.format);
  if (hasFormat) checks.push(assertion("format", schema, hasFormat));
  return checks;
}

function isOneOf(allowed: readonly unknown[], originals: unknown): Test {
  // A set can look up a scalar as it is. Anything else goes by its canonical text.
  const isScalar: Test = (value, original) =>
    typeof value === "number" ? !isRounded(value, original) : typeof value !== "object" || value === null;
  const scalars = new Set<unknown>();
  const others = new Set<string>();
  for (const [index, value] of allowed.entries()) {
    const original = originalAt(originals, index);
    if (isScalar(value, original)) scalars.add(value);
    else others.add(canonical(value, original));
  }
  return (value, original) =>
    isScalar(value, original)
      ? scalars.has(value)
      : others.size > 0 && others.has(canonical(value, original));
}

function isWithin(keyword: string, bound: number, written: unknown): Test {
  const compare = BOUNDS[keyword];
  const isExact = !isRounded(bound, written);
  return (value, original) => {
    if (typeof value !== "number" || !Number.isFinite(value)) return true;
    if (isExact && !isRounded(value, original)) {
      if (compare) return compare(value, bound);
      if (Number.isSafeInteger(value) && Number.isSafeInteger(bound)) return value % bound === 0;
    }
    const [digits, boundDigits] = scaled(spelling(value, original), spelling(bound, written));
    return compare ? compare(digits, boundDigits) : boundDigits !== 0n && digits % boundDigits === 0n;
  };
}

/** A character outside the basic plane takes two units of a JavaScript string, but counts once. */
function characterCount(text: string): number {
  let count = text.length;
  if (!/[\ud800-\udbff]/.test(text)) return count;
  for (let at = 0; at < text.length; at++) if ((text.codePointAt(at) as number) > 0xffff) count--;
  return count;
}

function uniqueItemsCheck(schema: Schema): Check {
  return (value, original, run, report) => {
    if (!Array.isArray(value) || value.length < 2) return true;
    const keys = value.map((item, index) => run.equalityKey(item, originalAt(original, index)));
    if (new Set(keys).size === value.length) return true;
    report?.add("uniqueItems", schema);
    return false;
  };
}

function formatTest(name: string): Test | undefined {
  const isValidText = STRING_FORMATS.get(name);
  if (isValidText) return (value) => typeof value !== "string" || isValidText(value);
  const bits = NUMBER_FORMATS.get(name);
  if (bits === undefined) return undefined;
  const limit = 2n ** BigInt(bits - 1);
  const [isAtLeast, isBelow] = [
    isWithin("minimum", -Number(limit), -limit),
    isWithin("exclusiveMaximum", Number(limit), limit),
  ];
  return (value, original) =>
    typeof value !== "number" ||
    (isInteger(value, original) &&
      (Math.abs(value) < 2 ** 31 || (isAtLeast(value, original) && isBelow(value, original))));
}
