// Twilio signs the URL that it called and then a form's fields. Any other body is covered only
// by its hash, in the `bodySHA256` parameter of that URL.
import { NO_BYTES, parseMediaType, parsePairs, unescaped, utf8Bytes, valuesOf } from "@wirebin/core";
import type { Headers } from "./schemes.ts";

export const MAX_FORM_FIELDS = 10_000;
const lenientUtf8 = new TextDecoder("utf-8", { ignoreBOM: true });

export function isForm(headers: Headers): boolean {
  return parseMediaType(headers["content-type"]).type === "application/x-www-form-urlencoded";
}

export function bodyHashIn(url: string): string | undefined {
  return /[?&]bodySHA256=([^&]*)/.exec(url)?.[1];
}

/** What is signed after the URL: each name and value, sorted. Undefined if there are too many to sort. */
export function signedFields(url: string, headers: Headers, body: Uint8Array): Uint8Array | undefined {
  if (!isForm(headers) || bodyHashIn(url) !== undefined) return NO_BYTES;
  const text = new TextDecoder().decode(body);
  if (text.split("&", MAX_FORM_FIELDS + 1).length > MAX_FORM_FIELDS) return undefined;
  const fields = parsePairs(text, decodeField, MAX_FORM_FIELDS);
  const pairs = Object.keys(fields)
    .sort()
    .flatMap((name) => [...new Set(valuesOf(fields[name]))].sort().map((value) => name + value));
  return utf8Bytes(pairs.join(""));
}

/** As `URLSearchParams` decodes, which on Node is very slow for escapes that are not UTF-8. */
function decodeField(text: string): string {
  return text.includes("%") ? lenientUtf8.decode(unescaped(utf8Bytes(text))) : text;
}
