import { type TLiteral, type TUnion, Type } from "@sinclair/typebox";

/** The ways in which a reply can be broken on purpose. */
export const FAULTS = [
  "reset",
  "close",
  "hang",
  "truncate",
  "cut-chunk",
  "bad-chunk",
  "bad-gzip",
  "slow-head",
  "garbage",
  "stale",
] as const;

export type Fault = (typeof FAULTS)[number];

/** The schema of a parameter that names a fault. */
export function faultSchema(description: string): TUnion<TLiteral<Fault>[]> {
  const kinds = FAULTS.map((kind) => Type.Literal(kind));
  return Type.Union(kinds, { description }) as TUnion<TLiteral<Fault>[]>;
}

/** The body of a broken reply. `truncate` announces twice its length. */
export const FAULT_TEXT: string = "This reply is faulty on purpose.\n";

/** A valid gzip header, then a deflate block of the reserved type, which every decoder refuses. */
export const CORRUPT_GZIP: Uint8Array = new Uint8Array([
  0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 3, 0xff, 0xff, 0xff, 0xff, 0, 0, 0, 0, 0, 0, 0, 0,
]);
