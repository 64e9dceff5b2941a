import { readByteString } from "../text/bytes.ts";
import { append, dict, type MultiDict } from "../text/dict.ts";

/**
 * Splits a `Cookie` header. Values stay as sent, since HTTP gives them no encoding; a repeated name
 * gives an array, and a cookie without `=` has the empty name, as in browsers.
 */
export function parseCookies(header: string | undefined): MultiDict {
  const cookies: MultiDict = dict();
  if (header === undefined) return cookies;
  for (const part of header.split(";")) {
    const pair = readByteString(part.replace(/^[ \t]+/, ""));
    if (pair === "") continue;
    const equals = pair.indexOf("=");
    append(cookies, pair.slice(0, Math.max(equals, 0)).trim(), pair.slice(equals + 1).trim());
  }
  return cookies;
}
