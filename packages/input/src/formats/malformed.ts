import { DecodeError } from "@wirebin/core";

/** The error for a document that its library refuses. */
export function malformed(format: string, place: string, cause: string): DecodeError {
  return new DecodeError(`invalid_${format.toLowerCase()}`, `Invalid ${format} at ${place}: ${cause}`);
}

/** Whether a recursive parser ran out of stack, which only nesting far past our limit causes. */
export function isStackOverflow(error: unknown): boolean {
  return error instanceof RangeError && /call stack/i.test(error.message);
}
