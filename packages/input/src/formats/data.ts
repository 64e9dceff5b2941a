import {
  base64,
  DecodeError,
  describeFile,
  dict,
  type FormFile,
  type Issue,
  latin1Text,
  MAX_DEPTH,
} from "@wirebin/core";

/** The most values that a checked body may have, with YAML's aliases expanded. */
export const MAX_VALUES = 250_000;

/** Lets other requests run between two steps of the work on a body. */
export type Pause = () => Promise<void> | undefined;

/** A value that is decoded, but not yet checked. */
export interface Decoded {
  /** In JSON's data model. */
  readonly value: unknown;
  /** The same as its decoder gave it, with files and with all digits of long numbers. */
  readonly original: unknown;
  /** Its scalars arrived as text, to be coerced as the schema says. */
  readonly isText: boolean;
  /** The members of a form that came with types of their own, and so are not coerced. */
  readonly typed?: readonly string[];
  /** What is wrong with the way it was sent. */
  readonly issues?: readonly Issue[];
}

/** A value that a schema sees as one thing, and that `checked` shows as another. */
export class Shown {
  readonly checked: unknown;
  readonly shown: unknown;

  constructor(checked: unknown, shown: unknown) {
    this.checked = checked;
    this.shown = shown;
  }
}

/** A number with a fraction or an exponent, and more digits than a double may keep. */
export class LongDecimal extends Shown {
  readonly text: string;

  constructor(text: string) {
    super(Number(text), Number(text));
    this.text = text;
  }
}

/** A file is checked as a string with one character per byte, and shown without its content. */
export function fileValue(file: FormFile): Shown {
  const { filename, content_type } = describeFile({ ...file, bytes: file.bytes.subarray(0, 0) });
  return new Shown(latin1Text(file.bytes), { filename, content_type, size: file.bytes.length });
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** An object of data, as opposed to a date, bytes or another instance of a class. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (!isObject(value)) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || prototype === Object.prototype || prototype === Object.getPrototypeOf(dict());
}

/** An object with each value changed. A key named `__proto__` stays a key. */
export function mapValues<T, U>(
  object: Readonly<Record<string, T>>,
  change: (value: T, key: string) => U,
): Record<string, U> {
  const changed: Record<string, U> = {};
  // A loop, since `Object.entries` and `fromEntries` take several times as long for an object with many keys.
  for (const key of Object.keys(object)) {
    const value = change(object[key] as T, key);
    if (key !== "__proto__") changed[key] = value;
    else Object.defineProperty(changed, key, { value, enumerable: true, writable: true, configurable: true });
  }
  return changed;
}

/** A copy of an object with these members set, or the object itself if there are none. */
export function withMembers(
  object: Record<string, unknown>,
  members: readonly (readonly [string, unknown])[],
): Record<string, unknown> {
  if (members.length === 0) return object;
  if (Object.getPrototypeOf(object) === Object.prototype)
    return { ...object, ...Object.fromEntries(members) };
  return Object.assign(dict(), object, Object.fromEntries(members));
}

export function tooDeep(): DecodeError {
  return new DecodeError("too_deep", `The data nests deeper than ${MAX_DEPTH} levels`);
}

export function tooManyValues(maxValues: number = MAX_VALUES): DecodeError {
  return new DecodeError("too_many_values", `The data has more than ${maxValues} values`);
}

/**
 * Counts items while they are read, and throws once they must be more than `maxValues` values, so that
 * a decoder stops before it fills the memory. `itemsPerValue` is the most that one value takes, such as
 * 2 where keys are counted too. `toJsonData` then applies the exact limit.
 */
export function valueCounter(itemsPerValue = 1, maxValues: number = MAX_VALUES): (items?: number) => void {
  let total = 0;
  return (items = 1) => {
    total += items;
    if (total > maxValues * itemsPerValue) throw tooManyValues(maxValues);
  };
}

/** Copies what a decoder gave into JSON's data model, within the limits on depth and size. */
export function toJsonData(decoded: unknown, maxValues: number = MAX_VALUES): unknown {
  const count = valueCounter(1, maxValues);
  const copy = (value: unknown, depth: number): unknown => {
    count();
    if (typeof value === "bigint") return finite(Number(value));
    if (typeof value === "number") return finite(value);
    if (typeof value !== "object" || value === null) return value ?? null;
    if (value instanceof Shown) return value.checked;
    if (value instanceof Uint8Array) return base64(value);
    if (value instanceof Date) return value.toJSON();
    if (depth === MAX_DEPTH) throw tooDeep();
    if (Array.isArray(value)) return value.map((item) => copy(item, depth + 1));
    return mapValues(value as Record<string, unknown>, (member) => copy(member, depth + 1));
  };
  return copy(decoded, 0);
}

function finite(value: number): number {
  if (Number.isFinite(value)) return value;
  throw new DecodeError("invalid_number", `The number ${value} is not one that JSON can hold`);
}

export function toDecoded(original: unknown, isText = false, maxValues: number = MAX_VALUES): Decoded {
  return { value: toJsonData(original, maxValues), original, isText };
}

/** Puts back what checking had to simplify: the digits of long integers, and files. */
export function withOriginals(checked: unknown, original: unknown): unknown {
  if (checked === original) return checked;
  if (Array.isArray(checked)) {
    const items = Array.isArray(original) ? original : [original];
    const restored = checked.map((item, index) => withOriginals(item, items[index]));
    return restored.some((item, index) => item !== checked[index]) ? restored : checked;
  }
  if (original instanceof Shown) return original.shown;
  if (isObject(checked) && isObject(original)) {
    const restored: [string, unknown][] = [];
    for (const key of Object.keys(checked)) {
      const member = withOriginals(checked[key], original[key]);
      if (member !== checked[key]) restored.push([key, member]);
    }
    return withMembers(checked, restored);
  }
  const isRounded = typeof checked === "number" && !Number.isSafeInteger(checked);
  return isRounded && typeof original !== "number" && /^\s*[+-]?\d+\s*$/.test(String(original))
    ? BigInt(original as string | bigint)
    : checked;
}
