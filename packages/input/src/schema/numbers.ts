// A double cannot tell 2^53 from 2^53 + 1, nor that 19.99 is a multiple of 0.01. So each value comes with
// its `original`, as the decoder gave it, and numbers are judged by the digits found there.
import { isPlainObject, LongDecimal } from "../formats/data.ts";

/** `digits` times ten to the `exponent`, with no zeros at the end of `digits`. */
interface Decimal {
  readonly digits: bigint;
  readonly exponent: number;
}

/** A number's text as it was written. */
export function spelling(value: number, original: unknown): string {
  const text =
    original instanceof LongDecimal
      ? original.text
      : typeof original === "object"
        ? ""
        : String(original).trim();
  return text.length <= 1000 &&
    /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,4})?$/i.test(text) &&
    Number(text) === value
    ? text
    : String(value);
}

function decimal(text: string): Decimal {
  const [mantissa = "", power = "0"] = text.split(/e/i);
  const [whole = "", fraction = ""] = mantissa.split(".");
  const all = whole + fraction;
  if (!/[1-9]/.test(all)) return { digits: 0n, exponent: 0 };
  const kept = all.replace(/0+$/, "");
  return { digits: BigInt(kept), exponent: Number(power) - fraction.length + all.length - kept.length };
}

/** Two numbers as integers on one scale, to compare or divide. */
export function scaled(first: string, second: string): [bigint, bigint] {
  const [a, b] = [decimal(first), decimal(second)];
  const lowest = Math.min(a.exponent, b.exponent);
  return [a.digits * 10n ** BigInt(a.exponent - lowest), b.digits * 10n ** BigInt(b.exponent - lowest)];
}

/** Whether the double says less than the digits did. If not, doubles can be compared as they are. */
export function isRounded(value: number, original: unknown): boolean {
  if (value === original || original === undefined) return false;
  const text = spelling(value, original);
  if (text === String(value)) return false;
  const [written, kept] = [decimal(text), decimal(String(value))];
  return written.digits !== kept.digits || written.exponent !== kept.exponent;
}

export function isInteger(value: number, original: unknown): boolean {
  return (
    Number.isInteger(value) &&
    (!isRounded(value, original) || decimal(spelling(value, original)).exponent >= 0)
  );
}

/** The original of a member. A lone text may have become a list of one. */
export function originalAt(original: unknown, key: string | number): unknown {
  if (typeof key === "number" && !Array.isArray(original)) return original;
  return typeof original === "object" && original !== null
    ? (original as Record<string | number, unknown>)[key]
    : undefined;
}

/** A text that is the same for two values just when they are equal. */
export function canonical(value: unknown, original: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "number" && isRounded(value, original)) {
    const { digits, exponent } = decimal(spelling(value, original));
    return `${digits}*10^${exponent}`;
  }
  if (Array.isArray(value))
    return `[${value.map((item, index) => canonical(item, originalAt(original, index)))}]`;
  // Beside JSON's scalars, a kit's pipe or form may give a date or bytes.
  if (!isPlainObject(value)) return typeof value === "object" ? `(${value?.valueOf()})` : String(value);
  return `{${Object.keys(value)
    .sort()
    .map((key) => JSON.stringify(key) + canonical(value[key], originalAt(original, key)))}}`;
}
