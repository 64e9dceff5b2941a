// Checks JSON, and drops the white space between its tokens. `JSON.parse` will not do: it rounds numbers,
// drops repeated keys, and words its errors differently on each runtime. The scanner reads UTF-8, so that a
// large body never has to be made a string.
import { hexDigit, utf8Bytes, utf8Text } from "./bytes.ts";
import { DecodeError, describePosition } from "./decode-error.ts";
import { RawJson } from "./json-text.ts";

/** jq 1.6 stops at 256 levels and counts an object as two; a reply wraps the body in a few more. */
export const MAX_DEPTH = 100;

/** Stands for a byte, an offset or a code unit that is not there. */
const NONE = -1;
const [QUOTE, BACKSLASH] = [0x22, 0x5c];
const [PLUS, COMMA, MINUS, POINT, ZERO, NINE, COLON] = [0x2b, 0x2c, 0x2d, 0x2e, 0x30, 0x39, 0x3a];
const [UPPER_E, LOWER_E, LOWER_U] = [0x45, 0x65, 0x75];
const [OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [0x5b, 0x5d, 0x7b, 0x7d];
const LITERALS = new Map(["true", "false", "null"].map((word) => [word.charCodeAt(0), word]));
const SHORT_ESCAPES = new Set(utf8Bytes('"\\/bfnrt'));
const UNICODE_ESCAPE_LENGTH = "\\u0000".length;

/** Throws a `DecodeError` unless the text is JSON. For a caller that goes on to `JSON.parse`. */
export function checkJson(text: string, maxValues: number = Number.POSITIVE_INFINITY): void {
  new Scanner(utf8Bytes(text), maxValues, false).check();
}

/** A sender's JSON, fit to be spliced into a reply: compact, or else a `DecodeError`. The bytes must be UTF-8. */
export function compactJson(utf8: Uint8Array): Uint8Array {
  return new Scanner(utf8, Number.POSITIVE_INFINITY, true).compact();
}

/** The same for a text. `utf8` is its bytes, if the caller has them. */
export function jsonView(text: string, utf8: Uint8Array = utf8Bytes(text)): RawJson {
  const compact = compactJson(utf8);
  return new RawJson(compact === utf8 ? text : (utf8Text(compact) as string));
}

/** Whether the first byte after any white space opens an array or an object. */
export function startsWithBracket(bytes: Uint8Array): boolean {
  const first = bytes.find((byte) => !isSpace(byte));
  return first === OPEN_ARRAY || first === OPEN_OBJECT;
}

function isSpace(byte: number): boolean {
  return byte === 0x20 || byte === 0x0a || byte === 0x0d || byte === 0x09;
}

class Scanner {
  private readonly bytes: Uint8Array;
  private readonly maxValues: number;
  private readonly makesCopy: boolean;
  private at = 0;
  private values = 0;
  /** The offset of the first escape for half of a surrogate pair. */
  private loneSurrogateAt = NONE;
  /** The compact copy, begun at the first white space. */
  private copy: Uint8Array | undefined;
  private copySize = 0;
  private copiedUpTo = 0;

  constructor(bytes: Uint8Array, maxValues: number, makesCopy: boolean) {
    this.bytes = bytes;
    this.maxValues = maxValues;
    this.makesCopy = makesCopy;
  }

  check(): void {
    this.value(0);
    const end = this.afterSpace(this.at);
    if (end < this.bytes.length) this.fail("the end of the text", end);
  }

  /** Gives the very same bytes if they are compact already. */
  compact(): Uint8Array {
    this.check();
    const { bytes, at: end, loneSurrogateAt: lone } = this;
    // It is valid JSON, but would make jq refuse the whole reply.
    if (lone !== NONE) {
      const half = utf8Text(bytes.subarray(lone, lone + UNICODE_ESCAPE_LENGTH));
      throw new DecodeError(
        "lone_surrogate",
        `The JSON has ${half} at ${this.position(lone)}, which is half of a surrogate pair and no character`,
      );
    }
    if (this.copy) return this.copyUpTo(end).subarray(0, this.copySize);
    return end === bytes.length ? bytes : bytes.subarray(0, end);
  }

  private value(depth: number): void {
    if (++this.values > this.maxValues) {
      throw new DecodeError("too_many_values", `The JSON has more than ${this.maxValues} values`);
    }
    const byte = this.peek();
    if (byte === QUOTE) this.string();
    else if (byte === OPEN_OBJECT) this.members(CLOSE_OBJECT, depth + 1);
    else if (byte === OPEN_ARRAY) this.members(CLOSE_ARRAY, depth + 1);
    else if (byte <= NINE) this.number();
    else this.literal(byte);
  }

  private members(close: number, depth: number): void {
    if (depth > MAX_DEPTH) {
      const place = this.position(this.at);
      throw new DecodeError("too_deep", `The JSON nests deeper than ${MAX_DEPTH} levels at ${place}`);
    }
    this.at++;
    if (this.take(close)) return;
    do {
      if (close === CLOSE_OBJECT) {
        if (this.peek() !== QUOTE) this.fail("a name in double quotes");
        this.string();
        if (!this.take(COLON)) this.fail("a colon");
      }
      this.value(depth);
    } while (this.take(COMMA));
    if (!this.take(close)) this.fail(`a comma or ${String.fromCharCode(close)}`);
  }

  private string(): void {
    let at = this.at + 1;
    for (let byte = this.byteAt(at); byte !== QUOTE; byte = this.byteAt(at)) {
      if (byte >= 0x20 && byte !== BACKSLASH) at++;
      else if (byte === BACKSLASH) at += this.escapeLength(at);
      else this.fail("a closing quote", at);
    }
    this.at = at + 1;
  }

  /** A surrogate pair counts as one escape. */
  private escapeLength(at: number): number {
    if (SHORT_ESCAPES.has(this.byteAt(at + 1))) return 2;
    const unit = this.escapedUnit(at);
    if (unit === NONE) this.fail("a valid escape", at);
    if (unit < 0xd800 || unit > 0xdfff) return UNICODE_ESCAPE_LENGTH;
    const next = this.escapedUnit(at + UNICODE_ESCAPE_LENGTH);
    if (unit < 0xdc00 && next >= 0xdc00 && next <= 0xdfff) return 2 * UNICODE_ESCAPE_LENGTH;
    if (this.loneSurrogateAt === NONE) this.loneSurrogateAt = at;
    return UNICODE_ESCAPE_LENGTH;
  }

  /** The UTF-16 code unit of a `\uXXXX` at that place, or `NONE` if there is none. */
  private escapedUnit(at: number): number {
    if (this.byteAt(at) !== BACKSLASH || this.byteAt(at + 1) !== LOWER_U) return NONE;
    let unit = 0;
    for (let place = at + 2; place < at + UNICODE_ESCAPE_LENGTH; place++) {
      const digit = hexDigit(this.byteAt(place));
      if (digit === NONE) return NONE;
      unit = unit * 16 + digit;
    }
    return unit;
  }

  /** Takes the longest number. What is left of a bad one, such as the point of `1.`, is then refused. */
  private number(): void {
    const start = this.byteAt(this.at) === MINUS ? this.at + 1 : this.at;
    let end = this.byteAt(start) === ZERO ? start + 1 : this.afterDigits(start);
    if (end === NONE) this.fail("a value");
    if (this.byteAt(end) === POINT) end = Math.max(end, this.afterDigits(end + 1));
    if (this.byteAt(end) === LOWER_E || this.byteAt(end) === UPPER_E) {
      const sign = this.byteAt(end + 1);
      end = Math.max(end, this.afterDigits(sign === PLUS || sign === MINUS ? end + 2 : end + 1));
    }
    this.at = end;
  }

  private literal(first: number): void {
    const word = LITERALS.get(first) ?? this.fail("a value");
    for (let index = 1; index < word.length; index++) {
      if (this.byteAt(this.at + index) !== word.charCodeAt(index)) this.fail("a value");
    }
    this.at += word.length;
  }

  private byteAt(at: number): number {
    return at < this.bytes.length ? (this.bytes[at] as number) : NONE;
  }

  /** The offset after the digits at `start`, or `NONE` if there are none. */
  private afterDigits(start: number): number {
    let at = start;
    for (let byte = this.byteAt(at); byte >= ZERO && byte <= NINE; byte = this.byteAt(at)) at++;
    return at > start ? at : NONE;
  }

  private afterSpace(start: number): number {
    let at = start;
    while (isSpace(this.byteAt(at))) at++;
    return at;
  }

  private take(byte: number): boolean {
    if (this.peek() !== byte) return false;
    this.at++;
    return true;
  }

  /** Skips white space, and gives the next byte. */
  private peek(): number {
    const byte = this.byteAt(this.at);
    if (byte > 0x20 || !isSpace(byte)) return byte;
    if (this.makesCopy) this.copyUpTo(this.at);
    this.copiedUpTo = this.at = this.afterSpace(this.at);
    return this.byteAt(this.at);
  }

  private copyUpTo(end: number): Uint8Array {
    this.copy ??= new Uint8Array(this.bytes.length);
    const { bytes, copy } = this;
    let size = this.copySize;
    // Most stretches are a few bytes long, and for those a loop is faster than `set`.
    for (let at = this.copiedUpTo; at < end; at++) copy[size++] = bytes[at] as number;
    this.copySize = size;
    return copy;
  }

  private position(at: number): string {
    const before = utf8Text(this.bytes.subarray(0, at)) as string;
    return describePosition(before, before.length);
  }

  private fail(expected: string, at: number = this.at): never {
    throw new DecodeError("invalid_json", `Invalid JSON at ${this.position(at)}: expected ${expected}`);
  }
}
