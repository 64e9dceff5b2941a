// Ids count from 1 again when a bin starts afresh: after a restart in memory, a deletion or an expiry.
// Each such life has an identity of its own, and a cursor is an id together with that identity.
import { Type } from "@sinclair/typebox";

/** How far a reader has come. */
export interface Position {
  readonly id: number;
  /** Unknown if the reader sent a bare id. */
  readonly life?: string;
}

export const IdSchema = Type.Integer({ minimum: 0, maximum: Number.MAX_SAFE_INTEGER });
export const CursorSchema = Type.String({ pattern: "^c[0-9a-f]{1,32}-[0-9]{1,15}$" });
export const PositionSchema = Type.Union([IdSchema, CursorSchema], {
  description: "A request's id, or a cursor from an earlier reply",
});

/** Starts with a letter, so that it is never taken for an id. */
export function toCursor({ life, id }: Required<Position>): string {
  return `c${life}-${id}`;
}

/** Reads a value that fits `PositionSchema`. */
export function toPosition(value: number | string): Position {
  if (typeof value === "number") return { id: value };
  const [life = "", id] = value.slice(1).split("-");
  return { life, id: Number(id) };
}
