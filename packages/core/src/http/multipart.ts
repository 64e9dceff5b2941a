// Cuts a multipart body into its parts, as RFC 2046 §5.1.1 frames them. Not a library: those tried
// refuse or rewrite header bytes that are not UTF-8, or lose the part after one that has no content.
import { latin1Bytes, latin1Text, NO_BYTES } from "../text/bytes.ts";
import { type Dict, dict } from "../text/dict.ts";

/** The most bytes that the headers of one part may have. */
const MAX_PART_HEAD = 16 * 1024;
const [TAB, LF, CR, SPACE, DASH] = [0x09, 0x0a, 0x0d, 0x20, 0x2d];
const LINE_END = latin1Bytes("\r\n");
const EMPTY_LINE = latin1Bytes("\r\n\r\n");

export interface Part {
  /** Lower-case names, one character per byte. Of a repeated name, the first. */
  readonly headers: Dict<string>;
  readonly content: Uint8Array;
}

/** The body, or one of its parts, is not framed as it should be. */
export class MultipartError extends Error {}

interface Delimiter {
  /** Where the line break before it begins. That break belongs to the delimiter, not to the part. */
  readonly start: number;
  /** Where the line break after it begins. */
  readonly end: number;
  readonly isLast: boolean;
}

/** Yields the bytes of each part, headers and all. Throws a `MultipartError` where no more can be told apart. */
export function* splitParts(bytes: Uint8Array, boundary: string): Generator<Uint8Array> {
  const marker = latin1Bytes(`\r\n--${boundary}`);
  const opening = marker.subarray(2);
  const isOpenedAtOnce = startsWith(bytes, opening, 0);
  let delimiter =
    (isOpenedAtOnce ? readDelimiter(bytes, 0, opening.length) : undefined) ?? nextDelimiter(bytes, marker, 0);
  if (!delimiter) {
    throw new MultipartError(
      isOpenedAtOnce && bytes[opening.length] === LF
        ? "Its lines end in LF, and must end in CR LF"
        : "No line has the boundary that Content-Type names",
    );
  }
  while (!delimiter.isLast) {
    const next = nextDelimiter(bytes, marker, delimiter.end);
    if (!next) throw new MultipartError("The body ends before the closing boundary");
    yield bytes.subarray(delimiter.end + 2, next.start);
    delimiter = next;
  }
}

/** Separates a part's headers from its content. Either may be missing. */
export function readPart(bytes: Uint8Array): Part {
  const headers = dict<string>();
  if (startsWith(bytes, LINE_END, 0)) return { headers, content: bytes.subarray(2) };
  const end = indexOf(bytes.subarray(0, MAX_PART_HEAD), EMPTY_LINE, 0);
  if (end === -1 && bytes.length > MAX_PART_HEAD) {
    throw new MultipartError(`Its headers do not end within ${MAX_PART_HEAD} bytes`);
  }
  const unfolded = latin1Text(end === -1 ? bytes : bytes.subarray(0, end)).replace(/\r\n(?=[ \t])/g, "");
  for (const line of unfolded.split("\r\n").filter(Boolean)) {
    const [, name, value = ""] = /^([!-9;-~]+)[ \t]*:[ \t]*(.*[^ \t])?/s.exec(line) ?? [];
    if (name === undefined) throw new MultipartError("A line among its headers is no header");
    headers[name.toLowerCase()] ??= value;
  }
  return { headers, content: end === -1 ? NO_BYTES : bytes.subarray(end + 4) };
}

function nextDelimiter(bytes: Uint8Array, marker: Uint8Array, from: number): Delimiter | undefined {
  for (let at = indexOf(bytes, marker, from); at !== -1; at = indexOf(bytes, marker, at + marker.length)) {
    const delimiter = readDelimiter(bytes, at, at + marker.length);
    if (delimiter) return delimiter;
  }
  return undefined;
}

/** Undefined if the line goes on after the boundary, which makes it content. Blanks may pad it. */
function readDelimiter(bytes: Uint8Array, start: number, afterBoundary: number): Delimiter | undefined {
  const isLast = bytes[afterBoundary] === DASH && bytes[afterBoundary + 1] === DASH;
  let end = afterBoundary + (isLast ? 2 : 0);
  while (bytes[end] === SPACE || bytes[end] === TAB) end++;
  const endsBody = isLast && (end === bytes.length || bytes[end] === LF);
  return endsBody || startsWith(bytes, LINE_END, end) ? { start, end, isLast } : undefined;
}

/** Finds a sequence that begins with CR. */
function indexOf(bytes: Uint8Array, sequence: Uint8Array, from: number): number {
  let at = bytes.indexOf(CR, from);
  while (at !== -1 && !startsWith(bytes, sequence, at)) at = bytes.indexOf(CR, at + 1);
  return at;
}

function startsWith(bytes: Uint8Array, sequence: Uint8Array, offset: number): boolean {
  for (let at = 0; at < sequence.length; at++) if (bytes[offset + at] !== sequence[at]) return false;
  return true;
}
