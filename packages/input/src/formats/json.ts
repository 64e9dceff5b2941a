import { checkJson } from "@wirebin/core";
import { type Decoded, isObject, LongDecimal, MAX_VALUES, type Pause, toDecoded } from "./data.ts";

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;
const LONG_INTEGER = /^-?\d{16,308}$/;
const LONG_NUMBER = /^-?(?:[\d.]{16}|[\d.]+e-\d{3})/i;
/** Finds each number that a double might round or not hold at all. */
const UNUSUAL_NUMBER = /(?:^|[:,[])\s*-?(?:[\d.]{16}|[\d.]+e[+-]?\d{3})/i;

/** Parses JSON. In the original, a number that a double might round is a bigint or a `LongDecimal`. */
export function decodeJson(source: string, maxValues: number = MAX_VALUES): Decoded {
  checkJson(source, maxValues);
  return parseChecked(source, maxValues);
}

/** The same for a body, where other requests get a turn between checking the text and parsing it. */
export async function decodeJsonBody(source: string, pause?: Pause): Promise<Decoded> {
  checkJson(source, MAX_VALUES);
  await pause?.();
  return parseChecked(source, MAX_VALUES);
}

function parseChecked(text: string, maxValues: number): Decoded {
  if (UNUSUAL_NUMBER.test(text)) return toDecoded(parseWithDigits(text), false, maxValues);
  const value: unknown = JSON.parse(text);
  return { value, original: value, isText: false };
}

function parseWithDigits(text: string): unknown {
  if (text.includes('"\\u0000')) return JSON.parse(text);
  // A reviver cannot see a number's digits on Node 20, so they pass through as marked strings.
  const marked = text.replace(STRING_OR_NUMBER, (token) =>
    LONG_NUMBER.test(token) && Number.isFinite(Number(token)) ? `"\\u0000${token}"` : token,
  );
  return unmarked(JSON.parse(marked));
}

/** Turns the marked strings back into numbers, in place. A reviver would take several times as long. */
function unmarked(value: unknown): unknown {
  if (typeof value === "string") return value[0] === "\0" ? exactNumber(value.slice(1)) : value;
  if (Array.isArray(value)) for (let at = 0; at < value.length; at++) value[at] = unmarked(value[at]);
  else if (isObject(value)) for (const key of Object.keys(value)) value[key] = unmarked(value[key]);
  return value;
}

function exactNumber(text: string): bigint | LongDecimal {
  return LONG_INTEGER.test(text) ? BigInt(text) : new LongDecimal(text);
}
