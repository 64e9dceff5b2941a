// Cuts a multipart body into its parts, as RFC 2046 §5.1.1 frames them. Not a library: those tried
// refuse or rewrite header bytes that are not UTF-8, or lose the part after one that has no content.
import { latin1Bytes, latin1Text, NO_BYTES } from "../text/bytes.ts";
import { DecodeError } from "../text/decode-error.ts";
import { type Dict, dict } from "../text/dict.ts";

/** The most bytes that the headers of one part may have. */
const MAX_PART_HEAD = 16 * 1024;
/** The most header lines and parameters that all parts together may have: ten each, for the most parts. */
const MAX_HEADER_ITEMS = 100_000;
const [TAB, LF, CR, SPACE, DASH, SEMICOLON] = [0x09, 0x0a, 0x0d, 0x20, 0x2d, 0x3b];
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

/** Gives the function that reads each part of one body. It throws a `DecodeError` past `MAX_HEADER_ITEMS`. */
export function partReader(): (bytes: Uint8Array) => Part {
  let items = 0;
  const countItems = (head: Uint8Array): void => {
    for (let at = 0; at < head.length; at++) if (head[at] === LF || head[at] === SEMICOLON) items++;
    if (items <= MAX_HEADER_ITEMS) return;
    throw new DecodeError(
      "too_many_fields",
      `The form's parts have more than ${MAX_HEADER_ITEMS} header lines and parameters`,
    );
  };
  return (bytes) => readPart(bytes, countItems);
}

/** Separates a part's headers from its content. Either may be missing. */
function readPart(bytes: Uint8Array, onHead: (head: Uint8Array) => void): Part {
  const headers = dict<string>();
  if (startsWith(bytes, LINE_END, 0)) return { headers, content: bytes.subarray(2) };
  const end = indexOf(bytes.subarray(0, MAX_PART_HEAD), EMPTY_LINE, 0);
  if (end === -1 && bytes.length > MAX_PART_HEAD) {
    throw new MultipartError(`Its headers do not end within ${MAX_PART_HEAD} bytes`);
  }
  const head = end === -1 ? bytes : bytes.subarray(0, end);
  onHead(head);
  const unfolded = latin1Text(head).replace(/\r\n(?=[ \t])/g, "");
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
  while (at !== -1 && !startsWith(bytes, sequence, at)) at = nextReturn(bytes, at + 1);
  return at;
}

/** A call of `indexOf` pays only over some distance, so the nearest bytes are looked at first. */
function nextReturn(bytes: Uint8Array, from: number): number {
  const near = Math.min(from + 8, bytes.length);
  for (let at = from; at < near; at++) if (bytes[at] === CR) return at;
  return bytes.indexOf(CR, near);
}

function startsWith(bytes: Uint8Array, sequence: Uint8Array, offset: number): boolean {
  for (let at = 0; at < sequence.length; at++) if (bytes[offset + at] !== sequence[at]) return false;
  return true;
}
