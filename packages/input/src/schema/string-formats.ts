// The values of `format` that judge a string, with the verdicts of ajv-formats.
//
// That library repeats groups in many of its regular expressions, and an engine keeps a record of each
// repetition. On a long text V8 then overflows its stack, and JavaScriptCore gives up and reports no match.
// So those formats are written here in another way: they search for what must not occur, and repeat only
// single characters. Each takes linear time and constant stack.
import { fullFormats } from "ajv-formats/dist/formats.js";
import { isRegex } from "./string-formats-regex.ts";
import { BAD_PERCENT, isUri, isUriReference, isUriTemplate, isUrl } from "./string-formats-uri.ts";

type Check = (text: string) => boolean;

const NOT_IN_LOCAL_PART = /[^\w.!#$%&'*+/=?^`{|}~-]|^\.|\.\.|\.$/;
const NOT_IN_DOMAIN = /[^a-z\d.-]|^[.-]|\.[.-]|-\.|[.-]$/i;
/** Blanks with text on both sides of them in their line. */
const INNER_BLANKS = /\S[ \t]+\S/;

/** The check of each string format, by its name. */
export const STRING_FORMATS: ReadonlyMap<string, Check> = new Map<string, Check>([
  ["date", fromLibrary("date")],
  ["time", fromLibrary("time")],
  ["iso-time", fromLibrary("iso-time")],
  ["date-time", dateTime(fromLibrary("date-time"))],
  ["iso-date-time", dateTime(fromLibrary("iso-date-time"))],
  ["duration", fromLibrary("duration")],
  ["hostname", fromLibrary("hostname")],
  ["ipv4", fromLibrary("ipv4")],
  ["ipv6", fromLibrary("ipv6")],
  ["uuid", fromLibrary("uuid")],
  ["uri", isUri],
  ["uri-reference", isUriReference],
  ["uri-template", isUriTemplate],
  ["url", isUrl],
  ["email", isEmail],
  ["regex", isRegex],
  ["json-pointer", isJsonPointer],
  ["json-pointer-uri-fragment", isJsonPointerFragment],
  ["relative-json-pointer", isRelativeJsonPointer],
  ["byte", isBase64],
  ["password", () => true],
  ["binary", () => true],
]);

/** The library's own check, for a format in which it repeats no group without a bound. */
function fromLibrary(name: keyof typeof fullFormats): Check {
  const format = fullFormats[name] as RegExp | { validate: Check };
  return format instanceof RegExp ? (text) => format.test(text) : format.validate;
}

/** The library splits the text at every separator, so one with more of them is refused before that. */
function dateTime(check: Check): Check {
  return (text) => !/[t\s]/i.test(text.slice("2000-01-01T".length)) && check(text);
}

function isEmail(text: string): boolean {
  const at = text.indexOf("@");
  const domain = text.slice(at + 1);
  return (
    at > 0 &&
    domain.includes(".") &&
    !NOT_IN_LOCAL_PART.test(text.slice(0, at)) &&
    !NOT_IN_DOMAIN.test(domain)
  );
}

function isJsonPointer(text: string): boolean {
  return (text === "" || text[0] === "/") && !/~(?![01])/.test(text);
}

function isJsonPointerFragment(text: string): boolean {
  const pointer = text.slice(1);
  return (
    text[0] === "#" &&
    isJsonPointer(pointer) &&
    !/[^\w.!$&'()*+,;:=@/%~-]/.test(pointer) &&
    !BAD_PERCENT.test(pointer)
  );
}

function isRelativeJsonPointer(text: string): boolean {
  const levels = /^(?:0|[1-9]\d*)/.exec(text)?.[0];
  if (levels === undefined) return false;
  const rest = text.slice(levels.length);
  return rest === "#" || isJsonPointer(rest);
}

/**
 * Padded Base64, which may be wrapped in lines, and may then be several encodings in a row.
 * The library differs: it takes any text of which one line is Base64 or empty.
 */
function isBase64(text: string): boolean {
  if (!/[\r\n]/.test(text)) return text.length % 4 === 0 && !/[^A-Za-z\d+/=]|=[^=]|===/.test(text);
  if (/[^A-Za-z\d+/= \t\r\n]/.test(text) || INNER_BLANKS.test(text)) return false;
  // Counted in place: a copy without the line breaks takes many times the memory, if the lines are short.
  let [length, isPadding] = [0, false];
  for (let index = 0; index < text.length; index++) {
    const char = text.charAt(index);
    if (char <= " ") continue;
    const place = length++ % 4;
    if (char === "=" ? place < 2 : isPadding && place === 3) return false;
    isPadding = char === "=";
  }
  return length % 4 === 0;
}
