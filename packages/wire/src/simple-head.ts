// The fast path. Nearly every request has a head that came in one read and gives no cause for a warning,
// and one regular expression can tell so. Any other is left, untouched, to the general reader in head.ts.
// A property test holds the two to the same reports.
import type { Input } from "./input.ts";
import { type Field, lowerName, type Report } from "./report.ts";

/** A longer head takes the general path, so that looking for one never costs much. */
const WINDOW = 4096;
const SIMPLE_HEAD =
  /^[A-Z]+ \/[\w.~:/?[\]@!$&'()*+,;=%-]* HTTP\/1\.1\r\n(?:[!#$%&'*+.^`|~\w-]+:[\t -~]*\r\n)+\r\n/;
const ODD_TARGET = /%(?![\da-fA-F]{2})|\/\.\.?(?:[/?]|$)/;
const SHORT_NUMBER = /^\d{1,15}$/;
const [TAB, SPACE] = [0x09, 0x20];
// The pattern allows only ASCII, so up to the end of a head that fits it, a character is a byte.
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** Reads a simple head into the report, and gives the body's length. Undefined, with nothing read, for any other. */
export function readSimpleHead(input: Input, report: Report, maxBody: number): number | undefined {
  const text = decoder.decode(input.slice(0, WINDOW));
  if (!SIMPLE_HEAD.test(text)) return undefined;
  const methodEnd = text.indexOf(" ");
  const lineEnd = text.indexOf("\r", methodEnd);
  const target = text.slice(methodEnd + 1, lineEnd - " HTTP/1.1".length);
  if (ODD_TARGET.test(target)) return undefined;

  const headers: Field[] = [];
  let hosts = 0;
  let length: string | undefined;
  let offset = lineEnd + 2;
  for (let end = text.indexOf("\r", offset); end > offset; end = text.indexOf("\r", offset)) {
    const colon = text.indexOf(":", offset);
    let from = colon + 1;
    let to = end;
    while (from < to && isBlank(text.charCodeAt(from))) from++;
    while (to > from && isBlank(text.charCodeAt(to - 1))) to--;
    const name = text.slice(offset, colon);
    const key = lowerName(name);
    const value = text.slice(from, to);
    if (key === "host") hosts++;
    else if (key === "transfer-encoding" || key === "expect") return undefined;
    else if (key === "content-length") {
      if (length !== undefined || !SHORT_NUMBER.test(value) || Number(value) > maxBody) return undefined;
      length = value;
    }
    headers.push({ name, key, value, offset, isOdd: false });
    offset = end + 2;
  }
  if (hosts !== 1) return undefined;

  report.method = text.slice(0, methodEnd);
  report.target = target;
  report.version = "HTTP/1.1";
  report.headers = headers;
  input.offset = offset + 2;
  return length === undefined ? 0 : Number(length);
}

function isBlank(code: number): boolean {
  return code === SPACE || code === TAB;
}
