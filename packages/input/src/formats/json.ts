import { compactJson } from "@wirebin/core";
import { MAX_VALUES } from "./data.ts";

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;
const LONG_INTEGER = /^-?\d{16,308}$/;

/** Parses JSON. An integer that a number would round becomes a bigint. */
export function parseJson(source: string, maxValues: number = MAX_VALUES): unknown {
  const text = compactJson(source, { maxValues });
  if (!/(?:^|[:,[])-?\d{16}/.test(text) || text.includes('"\\u0000')) return JSON.parse(text);
  // A reviver cannot see a number's digits on Node 20, so they pass through as marked strings.
  const marked = text.replace(STRING_OR_NUMBER, (token) =>
    LONG_INTEGER.test(token) ? `"\\u0000${token}"` : token,
  );
  return JSON.parse(marked, (_key, value: unknown) =>
    typeof value === "string" && value[0] === "\0" ? BigInt(value.slice(1)) : value,
  );
}
