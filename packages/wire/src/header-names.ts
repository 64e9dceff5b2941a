// Header names repeat, and a string that has been a property key before is a much cheaper key than a new
// one. So the fast path looks names up by their bytes, in a table of fixed size where a newcomer takes
// the place of whichever name had its slot.
import { latin1Text, readByteString } from "@wirebin/core";

const SLOTS = 1024;

export interface HeaderName {
  /** As sent. */
  readonly name: string;
  readonly key: string;
}

const table: (HeaderName | undefined)[] = Array(SLOTS).fill(undefined);

/** A name as text, with its ASCII letters in lower case. */
export function lowerName(name: string): string {
  return readByteString(name).replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

/** The name that these bytes spell. */
export function headerNameAt(bytes: Uint8Array, start: number, end: number): HeaderName {
  const length = end - start;
  const [first, middle, last] = [bytes[start] ?? 0, bytes[start + (length >> 1)] ?? 0, bytes[end - 1] ?? 0];
  const slot = (((length * 31 + first) * 31 + middle) * 31 + last) % SLOTS;
  const known = table[slot];
  if (known?.name.length === length && spells(known.name, bytes, start)) return known;
  const name = latin1Text(bytes.subarray(start, end));
  // Taken back out of an object, the key is the engine's own single copy of that text.
  const [key = ""] = Object.keys({ [lowerName(name)]: 0 });
  table[slot] = { name, key };
  return table[slot];
}

function spells(name: string, bytes: Uint8Array, start: number): boolean {
  for (let at = 0; at < name.length; at++) if (name.charCodeAt(at) !== bytes[start + at]) return false;
  return true;
}
