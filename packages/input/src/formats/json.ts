import { compactJson } from "@wirebin/core";
import { LongDecimal, MAX_VALUES } from "./data.ts";

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;
const LONG_INTEGER = /^-?\d{16,308}$/;
const LONG_NUMBER = /^-?(?:[\d.]{16}|[\d.]+e-\d{3})/i;

/** Parses JSON. A number that a double might round becomes a bigint or a `LongDecimal`. */
export function parseJson(source: string, maxValues: number = MAX_VALUES): unknown {
  const text = compactJson(source, { maxValues });
  if (!/(?:^|[:,[])-?(?:[\d.]{16}|[\d.]+e-\d{3})/i.test(text) || text.includes('"\\u0000'))
    return JSON.parse(text);
  // A reviver cannot see a number's digits on Node 20, so they pass through as marked strings.
  const marked = text.replace(STRING_OR_NUMBER, (token) =>
    LONG_NUMBER.test(token) && Number.isFinite(Number(token)) ? `"\\u0000${token}"` : token,
  );
  return JSON.parse(marked, (_key, value: unknown) =>
    typeof value === "string" && value[0] === "\0" ? exactNumber(value.slice(1)) : value,
  );
}

function exactNumber(text: string): bigint | LongDecimal {
  return LONG_INTEGER.test(text) ? BigInt(text) : new LongDecimal(text);
}
