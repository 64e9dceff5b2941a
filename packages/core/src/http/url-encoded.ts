import { hexDigit, latin1Bytes, latin1Text, utf8Bytes, utf8Text } from "../text/bytes.ts";
import { DecodeError } from "../text/decode-error.ts";
import { append, dict, type MultiDict } from "../text/dict.ts";

/** The most fields or parts that a form may have. */
export const MAX_FIELDS = 10_000;

const [SPACE, PERCENT, PLUS] = [0x20, 0x25, 0x2b];

/** Replaces each `%XX` by that byte, and overwrites `bytes` in doing so. A stray `%` stays. */
export function unescaped(bytes: Uint8Array): Uint8Array {
  let size = 0;
  for (let at = 0; at < bytes.length; at++) {
    let byte = bytes[at] as number;
    if (byte === PERCENT && at + 2 < bytes.length) {
      const high = hexDigit(bytes[at + 1] as number);
      const low = hexDigit(bytes[at + 2] as number);
      if (high !== -1 && low !== -1) {
        byte = high * 16 + low;
        at += 2;
      }
    }
    bytes[size++] = byte;
  }
  // A copy, since on V8 a view of a small array costs several times as much.
  return size === bytes.length ? bytes : bytes.slice(0, size);
}

/** The same for a text with one character per byte. */
export function unescapeBytes(text: string): string {
  return text.includes("%") ? latin1Text(unescaped(latin1Bytes(text))) : text;
}

/** Decodes part of a URL as UTF-8 where valid and else as Latin-1, so that no byte is lost. */
export function percentDecode(text: string): string {
  if (!text.includes("%")) return text;
  const bytes = unescaped(utf8Bytes(text));
  return utf8Text(bytes) ?? latin1Text(bytes);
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
    const pair = withSpaces(text.slice(start, end));
    start = end + 1;
    if (++count > limit) throw tooManyFields();
    if (pair === "") continue;
    const equals = pair.indexOf("=");
    if (equals === -1) append(values, decode(pair, count), "");
    else append(values, decode(pair.slice(0, equals), count), decode(pair.slice(equals + 1), count));
  }
  return values;
}

/** Turns each `+` into a space. Past a few of them, `replaceAll` takes many times as long as a loop over bytes. */
function withSpaces(text: string): string {
  if (text.length < 256 || !text.includes("+")) return text.replaceAll("+", " ");
  const bytes = utf8Bytes(text);
  for (let at = 0; at < bytes.length; at++) if (bytes[at] === PLUS) bytes[at] = SPACE;
  return utf8Text(bytes) as string;
}

/** The error for a form past `MAX_FIELDS`. */
export function tooManyFields(): DecodeError {
  return new DecodeError("too_many_fields", `The form has more than ${MAX_FIELDS} fields`);
}
