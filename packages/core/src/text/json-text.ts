import { utf8Bytes, utf8Text } from "./bytes.ts";

/** Indenting multiplies size by depth, so a reply that would pass this length stays compact. */
const MAX_INDENTED = 16 * 1024 * 1024;
const [LF, SPACE, QUOTE, COMMA, COLON, BACKSLASH] = [0x0a, 0x20, 0x22, 0x2c, 0x3a, 0x5c];
const [OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [0x5b, 0x5d, 0x7b, 0x7d];

/** Valid, compact JSON that is written out as it is, so that its numbers keep their digits. */
export class RawJson {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

/**
 * Like `JSON.stringify`, but writes a `RawJson` as its text, a bigint as its digits, and half of a
 * surrogate pair, which jq cannot read, as U+FFFD.
 */
export function stringify(value: unknown): string {
  if (value instanceof RawJson) return value.text;
  if (typeof value === "string") return JSON.stringify(value.toWellFormed());
  if (typeof value === "bigint") return String(value);
  if (typeof value !== "object" || value === null) return JSON.stringify(value) ?? "null";
  if (Array.isArray(value)) {
    const isNumbers = value.every((item) => typeof item === "number");
    return isNumbers ? JSON.stringify(value) : `[${value.map(stringify).join(",")}]`;
  }
  if (typeof (value as { toJSON?: unknown }).toJSON === "function") return JSON.stringify(value);
  let members = "";
  for (const name of Object.keys(value)) {
    const member = (value as Record<string, unknown>)[name];
    if (member !== undefined) members += `${members && ","}${stringify(name)}:${stringify(member)}`;
  }
  return `{${members}}`;
}

/** Indents compact JSON by two spaces, leaving every token as it is. It works on bytes, which is far quicker. */
export function indentJson(compact: string): string {
  if (compact.length > MAX_INDENTED) return compact;
  const bytes = utf8Bytes(compact);
  let added = 0;
  eachGap(bytes, (_at, width) => {
    added += width;
  });
  if (added === 0 || compact.length + added > MAX_INDENTED) return compact;

  const indented = new Uint8Array(bytes.length + added).fill(SPACE);
  let from = 0;
  let size = 0;
  eachGap(bytes, (at, width, isNewLine) => {
    while (from < at) indented[size++] = bytes[from++] as number;
    if (isNewLine) indented[size] = LF;
    size += width;
  });
  indented.set(bytes.subarray(from), size);
  return utf8Text(indented) as string;
}

/** Tells where white space goes, and how many characters of it. */
function eachGap(bytes: Uint8Array, onGap: (at: number, width: number, isNewLine: boolean) => void): void {
  let depth = 0;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) {
      for (at++; at < bytes.length && bytes[at] !== QUOTE; at++) if (bytes[at] === BACKSLASH) at++;
    } else if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) {
      if (bytes[at + 1] === CLOSE_OBJECT || bytes[at + 1] === CLOSE_ARRAY) at++;
      else onGap(at + 1, 1 + 2 * ++depth, true);
    } else if (byte === CLOSE_OBJECT || byte === CLOSE_ARRAY) onGap(at, 1 + 2 * --depth, true);
    else if (byte === COMMA) onGap(at + 1, 1 + 2 * depth, true);
    else if (byte === COLON) onGap(at + 1, 1, false);
  }
}
