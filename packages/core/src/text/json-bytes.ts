// `jsonView` for a text that is too large to be made a string. It only accepts or refuses: what is
// wrong with a text, and where, is for json-scan.ts to say.
import { hexDigit, utf8Bytes } from "./bytes.ts";
import { MAX_DEPTH } from "./json-scan.ts";

/** Stands for a byte, digit or code unit that is not there. */
const NONE = -1;
const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const [PLUS, COMMA, MINUS, POINT, ZERO, NINE, COLON] = [0x2b, 0x2c, 0x2d, 0x2e, 0x30, 0x39, 0x3a];
const [UPPER_E, LOWER_E, LOWER_U] = [0x45, 0x65, 0x75];
const [OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [0x5b, 0x5d, 0x7b, 0x7d];
const LITERALS = new Map(["true", "false", "null"].map((word) => [word.charCodeAt(0), word]));
const SHORT_ESCAPES = new Set(utf8Bytes('"\\/bfnrt'));

/** Valid UTF-8 without the white space between its JSON tokens, or undefined if `jsonView` refuses it. */
export function compactJsonBytes(utf8: Uint8Array): Uint8Array | undefined {
  return new ByteScanner(utf8).document();
}

/** Whether the first byte after any white space opens an array or an object. */
export function startsWithBracket(bytes: Uint8Array): boolean {
  const first = bytes.find((byte) => !isSpace(byte));
  return first === OPEN_ARRAY || first === OPEN_OBJECT;
}

function isSpace(byte: number): boolean {
  return byte === 0x20 || byte === 0x0a || byte === 0x0d || byte === 0x09;
}

/** Each method that reads a part of the grammar says whether it was there. */
class ByteScanner {
  private readonly bytes: Uint8Array;
  private at = 0;
  /** The compact copy, begun at the first white space. */
  private kept: Uint8Array | undefined;
  private keptSize = 0;
  private keptUpTo = 0;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  document(): Uint8Array | undefined {
    if (!this.value(0)) return undefined;
    const end = this.at;
    if (!this.bytes.subarray(end).every(isSpace)) return undefined;
    if (!this.kept) return this.bytes.subarray(0, end);
    this.keepUpTo(end);
    return this.kept.subarray(0, this.keptSize);
  }

  private value(depth: number): boolean {
    const byte = this.peek();
    if (byte === QUOTE) return this.string();
    if (byte === OPEN_OBJECT) return this.members(CLOSE_OBJECT, depth + 1);
    if (byte === OPEN_ARRAY) return this.members(CLOSE_ARRAY, depth + 1);
    return byte <= NINE ? this.number() : this.literal(byte);
  }

  private members(close: number, depth: number): boolean {
    if (depth > MAX_DEPTH) return false;
    this.at++;
    if (this.takeToken(close)) return true;
    do {
      if (close === CLOSE_OBJECT && !(this.peek() === QUOTE && this.string() && this.takeToken(COLON)))
        return false;
      if (!this.value(depth)) return false;
    } while (this.takeToken(COMMA));
    return this.takeToken(close);
  }

  private string(): boolean {
    const { bytes } = this;
    for (let at = this.at + 1; at < bytes.length; at++) {
      const byte = bytes[at] as number;
      if (byte === QUOTE) {
        this.at = at + 1;
        return true;
      }
      if (byte < 0x20) return false;
      if (byte === BACKSLASH) {
        const length = this.escapeLength(at);
        if (length === 0) return false;
        at += length - 1;
      }
    }
    return false;
  }

  /** 0 for an escape that is invalid, or half of a surrogate pair. */
  private escapeLength(at: number): number {
    if (SHORT_ESCAPES.has(this.bytes[at + 1] ?? NONE)) return 2;
    const unit = this.escapedUnit(at);
    if (unit < 0xd800 || unit > 0xdfff) return unit === NONE ? 0 : 6;
    const next = this.escapedUnit(at + 6);
    return unit < 0xdc00 && next >= 0xdc00 && next <= 0xdfff ? 12 : 0;
  }

  /** The UTF-16 code unit of a `\uXXXX` at that place, or `NONE` if there is none. */
  private escapedUnit(at: number): number {
    const { bytes } = this;
    if (bytes[at] !== BACKSLASH || bytes[at + 1] !== LOWER_U) return NONE;
    let unit = 0;
    for (let place = at + 2; place < at + 6; place++) {
      const digit = hexDigit(bytes[place] ?? 0);
      if (digit === NONE) return NONE;
      unit = unit * 16 + digit;
    }
    return unit;
  }

  private number(): boolean {
    this.take(MINUS);
    if (!this.take(ZERO) && !this.digits()) return false;
    if (this.take(POINT) && !this.digits()) return false;
    if (!this.take(LOWER_E) && !this.take(UPPER_E)) return true;
    if (!this.take(PLUS)) this.take(MINUS);
    return this.digits();
  }

  private digits(): boolean {
    const start = this.at;
    for (let byte = this.current(); byte >= ZERO && byte <= NINE; byte = this.current()) this.at++;
    return this.at > start;
  }

  private literal(first: number): boolean {
    const word = LITERALS.get(first);
    if (!word) return false;
    for (let index = 0; index < word.length; index++) if (!this.take(word.charCodeAt(index))) return false;
    return true;
  }

  private current(): number {
    return this.at < this.bytes.length ? (this.bytes[this.at] as number) : NONE;
  }

  private take(byte: number): boolean {
    if (this.current() !== byte) return false;
    this.at++;
    return true;
  }

  private takeToken(byte: number): boolean {
    if (this.peek() !== byte) return false;
    this.at++;
    return true;
  }

  /** Skips white space, and gives the next byte. */
  private peek(): number {
    const byte = this.current();
    if (byte > 0x20 || !isSpace(byte)) return byte;
    this.keepUpTo(this.at);
    while (isSpace(this.current())) this.at++;
    this.keptUpTo = this.at;
    return this.current();
  }

  private keepUpTo(end: number): void {
    this.kept ??= new Uint8Array(this.bytes.length);
    const { bytes, kept } = this;
    let size = this.keptSize;
    // Most stretches are a few bytes long, and for those a loop is faster than `set`.
    for (let at = this.keptUpTo; at < end; at++) kept[size++] = bytes[at] as number;
    this.keptSize = size;
  }
}
