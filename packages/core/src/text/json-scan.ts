import { utf8Bytes, utf8Text } from "./bytes.ts";
import { DecodeError, describePosition } from "./decode-error.ts";
import { RawJson } from "./json-text.ts";

/** jq 1.6 stops at 256 levels and counts an object as two; a reply wraps the body in a few more. */
export const MAX_DEPTH = 100;

/** A longer text is compacted as bytes once it has been checked: joining millions of pieces is slow. */
const MAX_JOINED = 64 * 1024;
const SCALAR = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;
const SURROGATE_ESCAPE = /\\ud[89a-f]../gi;
const SURROGATE_PAIR = /\\ud[89ab]..\\ud[c-f]../iy;
const ESCAPE_LENGTH = "\\u0000".length;
const [QUOTE, COMMA, COLON, BACKSLASH] = [0x22, 0x2c, 0x3a, 0x5c];
const [OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [0x5b, 0x5d, 0x7b, 0x7d];

/**
 * Checks a JSON text and drops the white space between its tokens. `JSON.parse` will not do: it
 * rounds numbers, drops repeated keys, and words its errors differently on each runtime.
 */
export function compactJson(text: string): string {
  return new Scanner(text, Number.POSITIVE_INFINITY).document();
}

/** Only checks it, for a caller that goes on to `JSON.parse`. */
export function checkJson(text: string, maxValues: number = Number.POSITIVE_INFINITY): void {
  new Scanner(text, maxValues).check();
}

/**
 * A sender's JSON text, fit to be spliced into a reply. An escape for half of a surrogate pair is valid
 * JSON, but would make jq refuse the whole reply, so it is a `DecodeError` here.
 */
export function jsonView(text: string): RawJson {
  const compact = compactJson(text);
  const index = compact.includes("\\u") ? loneSurrogateIn(text) : undefined;
  if (index === undefined) return new RawJson(compact);
  throw new DecodeError(
    "lone_surrogate",
    `The JSON has ${text.slice(index, index + ESCAPE_LENGTH)} at ${describePosition(text, index)}, which is half of a surrogate pair and no character`,
  );
}

/** The offset of the first escape for half of a surrogate pair, in valid JSON. */
function loneSurrogateIn(json: string): number | undefined {
  for (SURROGATE_ESCAPE.lastIndex = 0; SURROGATE_ESCAPE.test(json); ) {
    const start = SURROGATE_ESCAPE.lastIndex - ESCAPE_LENGTH;
    let backslashesBefore = 0;
    while (json.charCodeAt(start - backslashesBefore - 1) === BACKSLASH) backslashesBefore++;
    SURROGATE_PAIR.lastIndex = start;
    // After an odd number of them, this backslash is itself escaped, and what follows it is plain text.
    if (backslashesBefore % 2 === 1) SURROGATE_ESCAPE.lastIndex = start + 1;
    else if (SURROGATE_PAIR.test(json)) SURROGATE_ESCAPE.lastIndex = SURROGATE_PAIR.lastIndex;
    else return start;
  }
  return undefined;
}

/** Drops the white space between the tokens of valid JSON. */
function withoutSpace(json: string): string {
  const bytes = utf8Bytes(json);
  let size = 0;
  let isInString = false;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at] as number;
    if (isInString || byte > 0x20) bytes[size++] = byte;
    if (byte === QUOTE) isInString = !isInString;
    else if (byte === BACKSLASH) bytes[size++] = bytes[++at] as number;
  }
  return utf8Text(bytes.subarray(0, size)) as string;
}

class Scanner {
  private readonly text: string;
  private readonly maxValues: number;
  private values = 0;
  private at = 0;
  private kept = "";
  private keptUpTo = 0;

  constructor(text: string, maxValues: number) {
    this.maxValues = maxValues;
    this.text = text;
  }

  check(): void {
    this.value(0);
    this.peek();
    if (this.at < this.text.length) this.fail("the end of the text");
  }

  document(): string {
    this.check();
    if (this.keptUpTo === 0) return this.text;
    return this.text.length > MAX_JOINED
      ? withoutSpace(this.text)
      : this.kept + this.text.slice(this.keptUpTo);
  }

  private value(depth: number): void {
    if (++this.values > this.maxValues) {
      throw new DecodeError("too_many_values", `The JSON has more than ${this.maxValues} values`);
    }
    const code = this.peek();
    if (code === QUOTE) this.string();
    else if (code === OPEN_OBJECT) this.members(CLOSE_OBJECT, depth + 1);
    else if (code === OPEN_ARRAY) this.members(CLOSE_ARRAY, depth + 1);
    else this.match(SCALAR, "a value");
  }

  private members(close: number, depth: number): void {
    if (depth > MAX_DEPTH) {
      const place = describePosition(this.text, this.at);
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
    const { text } = this;
    let at = this.at + 1;
    for (let code = text.charCodeAt(at); code !== QUOTE; code = text.charCodeAt(at)) {
      if (code >= 0x20 && code !== BACKSLASH) at++;
      else {
        this.at = at;
        at = this.match(ESCAPE, code === BACKSLASH ? "a valid escape" : "a closing quote");
      }
    }
    this.at = at + 1;
  }

  private match(pattern: RegExp, expected: string): number {
    pattern.lastIndex = this.at;
    if (!pattern.test(this.text)) this.fail(expected);
    this.at = pattern.lastIndex;
    return this.at;
  }

  private take(code: number): boolean {
    if (this.peek() !== code) return false;
    this.at++;
    return true;
  }

  /** Skips white space, and gives the next character's code: -1 at the end. */
  private peek(): number {
    const { text, at: start } = this;
    let at = start;
    let code = at < text.length ? text.charCodeAt(at) : -1;
    while (code === 0x20 || code === 0x0a || code === 0x0d || code === 0x09) {
      code = ++at < text.length ? text.charCodeAt(at) : -1;
    }
    if (at > start) {
      if (text.length <= MAX_JOINED) this.kept += text.slice(this.keptUpTo, start);
      this.keptUpTo = this.at = at;
    }
    return code;
  }

  private fail(expected: string): never {
    const place = describePosition(this.text, this.at);
    throw new DecodeError("invalid_json", `Invalid JSON at ${place}: expected ${expected}`);
  }
}
