// Writes printable UTF-8 as the inside of a JSON string, from bytes to bytes. Such text has only five
// characters to escape, each as two bytes. One pass checks the text and counts them, and a second copies.
// Both read four bytes at a time and look them up in pairs, which is several times as fast as one by one.
import { utf8Text } from "./bytes.ts";
import { SEGMENT_BYTES, type Segment } from "./segmented-text.ts";

const BACKSLASH = 0x5c;
/** For each byte, what follows the backslash in its escape, or 0 if it needs none. */
const ESCAPES = new Uint8Array(256);
for (const character of '"\\\t\n\r') {
  ESCAPES[character.charCodeAt(0)] = JSON.stringify(character).charCodeAt(2);
}

// The traits of one or two bytes: the number of escapes in the low bits, and two flags.
const ESCAPE_COUNT = 0b0011;
const HAS_CONTROL = 0b0100;
const HAS_NON_ASCII = 0b1000;
/** Filled on first use, to keep it out of start-up. */
const PAIR_TRAITS = new Uint8Array(256 * 256);

/** The escaped text, without quotes. Undefined for just those bytes that `printableText` refuses. */
export function escapedSegments(bytes: Uint8Array): Segment[] | undefined {
  if (PAIR_TRAITS[0] === 0) fillPairTraits();
  const segments: Segment[] = [];
  for (let start = 0; start < bytes.length; ) {
    const slice = bytes.subarray(start, characterStart(bytes, start + SEGMENT_BYTES));
    const size = escapedSize(slice);
    if (size === undefined) return undefined;
    segments.push({
      size,
      write: (target) => (size === slice.length ? target.set(slice) : writeEscaped(slice, target)),
    });
    start += slice.length;
  }
  return segments;
}

function traitsOf(byte: number): number {
  if (ESCAPES[byte] !== 0) return 1;
  if (byte < 0x20 || byte === 0x7f) return HAS_CONTROL;
  return byte > 0x7f ? HAS_NON_ASCII : 0;
}

function fillPairTraits(): void {
  for (let pair = 0; pair < PAIR_TRAITS.length; pair++) {
    const first = traitsOf(pair & 0xff);
    const second = traitsOf(pair >> 8);
    PAIR_TRAITS[pair] =
      ((first | second) & ~ESCAPE_COUNT) | ((first & ESCAPE_COUNT) + (second & ESCAPE_COUNT));
  }
}

/** Steps back over UTF-8's continuation bytes, of which a character has three at most. */
function characterStart(bytes: Uint8Array, position: number): number {
  let at = position;
  while (at > position - 3 && ((bytes[at] ?? 0) & 0xc0) === 0x80) at--;
  return at;
}

function escapedSize(bytes: Uint8Array): number | undefined {
  const { length } = bytes;
  const words = viewOf(bytes);
  const pairTraits = PAIR_TRAITS;
  let size = length;
  let seen = 0;
  for (let at = length - (length % 4); at < length; at++) {
    const traits = traitsOf(bytes[at] as number);
    seen |= traits;
    size += traits & ESCAPE_COUNT;
  }
  for (let at = 0; at < length - 3; at += 4) {
    const word = words.getInt32(at, true);
    const low = pairTraits[word & 0xffff] as number;
    const high = pairTraits[word >>> 16] as number;
    seen |= low | high;
    size += (low & ESCAPE_COUNT) + (high & ESCAPE_COUNT);
  }
  if (seen & HAS_CONTROL) return undefined;
  // Decoding is the platform's only check of UTF-8. The string is short, and dropped at once.
  if (seen & HAS_NON_ASCII && (utf8Text(bytes) === undefined || hasC1Control(bytes))) return undefined;
  return size;
}

/** The control characters U+0080 to U+009F are C2 80 to C2 9F in UTF-8. */
function hasC1Control(utf8: Uint8Array): boolean {
  for (let at = utf8.indexOf(0xc2); at !== -1; at = utf8.indexOf(0xc2, at + 2)) {
    if ((utf8[at + 1] as number) < 0xa0) return true;
  }
  return false;
}

function writeEscaped(bytes: Uint8Array, target: Uint8Array): void {
  const { length } = bytes;
  const words = viewOf(bytes);
  const targetWords = viewOf(target);
  const pairTraits = PAIR_TRAITS;
  const escapes = ESCAPES;
  let at = 0;
  let to = 0;
  while (at < length) {
    for (; at < length - 3; at += 4, to += 4) {
      const word = words.getInt32(at, true);
      if (((pairTraits[word & 0xffff] as number) | (pairTraits[word >>> 16] as number)) & ESCAPE_COUNT) break;
      targetWords.setInt32(to, word, true);
    }
    for (const end = Math.min(at + 4, length); at < end; at++) {
      const byte = bytes[at] as number;
      const letter = escapes[byte] as number;
      if (letter === 0) target[to++] = byte;
      else {
        target[to++] = BACKSLASH;
        target[to++] = letter;
      }
    }
  }
}

function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
