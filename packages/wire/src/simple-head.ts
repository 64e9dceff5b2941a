// The fast path. Nearly every request has a head that came in one read and gives no cause for a warning.
// Such a head is read here in one pass over its bytes. At the first byte that is out of the ordinary, the
// request is left, untouched, to the general reader in head.ts. A property test holds the two to the
// same reports.
import { headerNameAt } from "./header-names.ts";
import type { Input } from "./input.ts";
import type { Field, Report } from "./report.ts";

/** A longer head takes the general path, so that looking for one never costs much. */
const WINDOW = 4096;
const VERSION = "HTTP/1.1";
const [TAB, LF, CR, SPACE, SLASH, COLON] = [0x09, 0x0a, 0x0d, 0x20, 0x2f, 0x3a];
const ODD_TARGET = /%(?![\da-fA-F]{2})|\/\.\.?(?:[/?]|$)/;
const SHORT_NUMBER = /^\d{1,15}$/;

const METHOD_BYTES = byteSet(/[A-Z]/);
const TARGET_BYTES = byteSet(/[\w.~:/?[\]@!$&'()*+,;=%-]/);
const NAME_BYTES = byteSet(/[!#$%&'*+.^`|~\w-]/);
const VALUE_BYTES = byteSet(/[\t -~]/);

// Those sets are ASCII, so up to the end of a simple head a character of the text is a byte.
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** Reads a simple head into the report, and gives the body's length. Undefined, with nothing read, for any other. */
export function readSimpleHead(input: Input, report: Report, maxBody: number): number | undefined {
  const bytes = input.slice(0, WINDOW);
  const methodEnd = skip(bytes, 0, METHOD_BYTES);
  if (methodEnd === 0 || bytes[methodEnd] !== SPACE || bytes[methodEnd + 1] !== SLASH) return undefined;
  const targetEnd = skip(bytes, methodEnd + 1, TARGET_BYTES);
  const text = decoder.decode(bytes);
  const target = text.slice(methodEnd + 1, targetEnd);
  if (!text.startsWith(" HTTP/1.1\r\n", targetEnd) || ODD_TARGET.test(target)) return undefined;

  const headers: Field[] = [];
  let hosts = 0;
  let length: number | undefined;
  let offset = targetEnd + VERSION.length + 3;
  while (!isLineEnd(bytes, offset)) {
    const colon = skip(bytes, offset, NAME_BYTES);
    if (colon === offset || bytes[colon] !== COLON) return undefined;
    const end = skip(bytes, colon + 1, VALUE_BYTES);
    if (!isLineEnd(bytes, end)) return undefined;
    let from = colon + 1;
    let to = end;
    while (from < to && isBlank(bytes[from])) from++;
    while (to > from && isBlank(bytes[to - 1])) to--;
    const { name, key } = headerNameAt(bytes, offset, colon);
    const value = text.slice(from, to);
    if (key === "host") hosts++;
    else if (key === "transfer-encoding" || key === "expect") return undefined;
    else if (key === "content-length") {
      if (length !== undefined || !SHORT_NUMBER.test(value)) return undefined;
      length = Number(value);
    }
    headers.push({ name, key, value, offset, isOdd: false });
    offset = end + 2;
  }
  if (hosts !== 1 || (length ?? 0) > maxBody) return undefined;

  report.method = text.slice(0, methodEnd);
  report.target = target;
  report.version = VERSION;
  report.headers = headers;
  input.offset = offset + 2;
  return length ?? 0;
}

/** A table with a 1 for each byte that fits the pattern. */
function byteSet(pattern: RegExp): Uint8Array {
  return Uint8Array.from({ length: 256 }, (_entry, byte) => Number(pattern.test(String.fromCharCode(byte))));
}

/** The first offset, from `start` on, whose byte is not in the set. */
function skip(bytes: Uint8Array, start: number, set: Uint8Array): number {
  let at = start;
  while (at < bytes.length && set[bytes[at] as number] === 1) at++;
  return at;
}

function isLineEnd(bytes: Uint8Array, at: number): boolean {
  return bytes[at] === CR && bytes[at + 1] === LF;
}

function isBlank(byte: number | undefined): boolean {
  return byte === SPACE || byte === TAB;
}
