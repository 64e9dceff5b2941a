import { readByteString, toByteString } from "../text/bytes.ts";
import { DecodeError } from "../text/decode-error.ts";
import { append, dict, type MultiDict } from "../text/dict.ts";

/** The most fields or parts that a form may have. */
export const MAX_FIELDS = 10_000;

/** Replaces each `%XX` by the character of that code. A stray `%` stays. */
export function unescapeBytes(text: string): string {
  return text.replace(/%[\da-f]{2}/gi, (code) => String.fromCharCode(Number.parseInt(code.slice(1), 16)));
}

/** Decodes part of a URL as UTF-8 where valid and else as Latin-1, so that no byte is lost. */
export function percentDecode(text: string): string {
  return text.includes("%") ? readByteString(unescapeBytes(toByteString(text))) : text;
}

/** Decodes a query string. */
export function parseQuery(text: string): MultiDict {
  return parsePairs(text, percentDecode, Number.POSITIVE_INFINITY);
}

/** Splits `a=1&b=2`. `decode` gets each name and value with the number of its pair, from 1. */
export function parsePairs(
  text: string,
  decode: (part: string, number: number) => string,
  limit: number,
): MultiDict {
  const values: MultiDict = dict();
  for (let start = 0, count = 0; start < text.length; ) {
    const found = text.indexOf("&", start);
    const end = found === -1 ? text.length : found;
    const pair = text.slice(start, end).replaceAll("+", " ");
    start = end + 1;
    if (++count > limit) throw tooManyFields();
    if (pair === "") continue;
    const equals = pair.indexOf("=");
    if (equals === -1) append(values, decode(pair, count), "");
    else append(values, decode(pair.slice(0, equals), count), decode(pair.slice(equals + 1), count));
  }
  return values;
}

/** The error for a form past `MAX_FIELDS`. */
export function tooManyFields(): DecodeError {
  return new DecodeError("too_many_fields", `The form has more than ${MAX_FIELDS} fields`);
}
