import RandExp from "randexp";
import type { Schema } from "../oracle/schema.ts";
import type { Random } from "./random.ts";

const BY_FORMAT: Readonly<Record<string, readonly string[]>> = {
  "date-time": ["2024-02-29T12:30:00Z", "1999-12-31T23:59:59.123+05:30"],
  date: ["2024-02-29"],
  time: ["12:30:00Z"],
  duration: ["P1DT2H"],
  email: ["someone@example.com", "a.b+c@mail.example.org"],
  hostname: ["host.example.com"],
  ipv4: ["192.0.2.1"],
  ipv6: ["2001:db8::1"],
  uri: ["https://example.com/a?b=c#d", "urn:example:a"],
  url: ["https://example.com/a"],
  "uri-reference": ["/a/b?c=d"],
  "uri-template": ["https://example.com/{id}"],
  uuid: ["3f2b8c1e-7a4d-4e6f-9b0a-1c2d3e4f5a6b"],
  "json-pointer": ["/a/0"],
  byte: ["YWJj", "YWJjZA=="],
};
const WORDS = ["alpha", "bravo7", "Delta", "two words", "é😀", "42", "true"];
/** Lengths past this are not tried. */
const MAX_LENGTH = 5000;

/** The tightest of the bounds that several schemas give with one keyword. */
export function bound(parts: readonly Schema[], keyword: string): number | undefined {
  const values = parts.map((part) => part[keyword]).filter((value) => typeof value === "number");
  return values.length === 0 ? undefined : (/^min|Minimum/.test(keyword) ? Math.max : Math.min)(...values);
}

/** A string that is likely to fit all the schemas, at times of just the longest length. */
export function makeString(parts: readonly Schema[], random: Random): string {
  const format = parts.find((part) => Object.hasOwn(BY_FORMAT, part.format ?? ""))?.format;
  if (format) return random.pick(BY_FORMAT[format] ?? []);
  const least = Math.min(bound(parts, "minLength") ?? 0, MAX_LENGTH);
  const most = bound(parts, "maxLength") ?? Number.POSITIVE_INFINITY;
  const pattern = parts.find((part) => part.pattern !== undefined)?.pattern;
  const matching = pattern === undefined ? undefined : matchOf(pattern, least, random);
  if (matching !== undefined) return matching;
  const characters = [...random.pick(WORDS)];
  const length =
    most <= 300 && random.chance(0.2) ? most : Math.min(Math.max(characters.length, least), most);
  return Array.from({ length }, (_item, index) => characters[index] ?? "x").join("");
}

function matchOf(pattern: string, leastLength: number, random: Random): string | undefined {
  try {
    const maker = new RandExp(pattern);
    // Repetitions stay near their least count, or nested ones would multiply.
    maker.randInt = (low, high) => random.between(low, Math.min(high, low + 100));
    maker.max = Math.min(leastLength + 4, 40);
    return maker.gen();
  } catch {
    return undefined;
  }
}

/** A number that is likely to fit all the schemas, and often lies on a bound. */
export function makeNumber(parts: readonly Schema[], isInteger: boolean, random: Random): number {
  const step = bound(parts, "multipleOf") ?? (isInteger ? 1 : 0.25);
  const steps = (keyword: string): number | undefined => {
    const value = bound(parts, keyword);
    return value === undefined || Math.abs(value) > 2 ** 50 ? undefined : value / step;
  };
  const [above, below] = [steps("exclusiveMinimum"), steps("exclusiveMaximum")];
  const least = above === undefined ? steps("minimum") : Math.floor(above) + 1;
  const most = below === undefined ? steps("maximum") : Math.ceil(below) - 1;
  const low = Math.ceil(least ?? Math.min(0, most ?? 0));
  const high = Math.floor(most ?? low + 2000);
  const count = random.pick([low, high, random.between(low, high)]);
  // 1999 times 0.01 should be written 19.99.
  return Number.isInteger(step) ? count * step : Number((count * step).toPrecision(15));
}
