import { Type } from "@sinclair/typebox";
import type { Random } from "../system.ts";

export const Seed = Type.Optional(
  Type.Integer({ minimum: Number.MIN_SAFE_INTEGER, maximum: Number.MAX_SAFE_INTEGER }),
);

export type ByteSource = (count: number) => Uint8Array;

/** Random bytes; with a seed, the very ones that httpbin gives for it. */
export function byteSource(seed: number | undefined, random: Random): ByteSource {
  if (seed === undefined) return random.bytes;
  const next = mersenneTwister(Math.abs(seed));
  return (count) => {
    const bytes = new Uint8Array(count);
    // Python's randint(0, 255) draws nine bits, and draws again if they are too large.
    for (let at = 0; at < count; ) {
      const drawn = next() >>> 23;
      if (drawn < 256) bytes[at++] = drawn;
    }
    return bytes;
  };
}

/** A number from 0 up to, but not including, 1. */
export function fraction(source: ByteSource): number {
  return source(4).reduce((sum, byte) => (sum + byte) / 256, 0);
}

/** MT19937, seeded from an array of 32-bit words as Python does. */
function mersenneTwister(seed: number): () => number {
  const size = 624;
  const state = new Uint32Array(size);
  const word = (at: number): number => state[at % size] as number;
  const spread = (at: number, factor: number): number =>
    Math.imul(word(at - 1) ^ (word(at - 1) >>> 30), factor);
  const key = seed < 2 ** 32 ? [seed] : [seed >>> 0, Math.floor(seed / 2 ** 32)];

  state[0] = 19_650_218;
  for (let at = 1; at < size; at++) state[at] = spread(at, 1_812_433_253) + at;
  for (let round = 0; round < 2 * size - 1; round++) {
    const at = (round % (size - 1)) + 1;
    const part = round % key.length;
    state[at] =
      round < size
        ? (word(at) ^ spread(at, 1_664_525)) + (key[part] as number) + part
        : (word(at) ^ spread(at, 1_566_083_941)) - at;
    if (at === size - 1) state[0] = word(at);
  }
  state[0] = 0x8000_0000;

  let at = 0;
  return () => {
    const joined = (word(at) & 0x8000_0000) | (word(at + 1) & 0x7fff_ffff);
    let value = word(at + 397) ^ (joined >>> 1) ^ (joined & 1 ? 0x9908_b0df : 0);
    state[at] = value;
    at = (at + 1) % size;
    value ^= value >>> 11;
    value ^= (value << 7) & 0x9d2c_5680;
    value ^= (value << 15) & 0xefc6_0000;
    return value ^ (value >>> 18);
  };
}

/** Makes `size` bytes, a chunk at a time, as they are asked for. */
export async function* byteStream(size: number, chunk: number, make: ByteSource): AsyncGenerator<Uint8Array> {
  for (let left = size; left > 0; left -= chunk) yield make(Math.min(chunk, left));
}
