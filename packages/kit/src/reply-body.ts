// The platform's kinds of binary data, as the bodies that the engines know.
import { type Reply, type ReplyBody, reply } from "@wirebin/core";
import { typeTag } from "./type-tag.ts";

type Piece = Uint8Array | string;

/** A `Blob` up to this size is read before the reply starts, so that a failure can still be a 500. */
const SMALL_BLOB = 1024 * 1024;

/** Text, bytes in any form, or a stream, as a body. Undefined for anything else. */
export function toBody(value: unknown): ReplyBody | undefined {
  if (value === null || typeof value === "string" || value instanceof Uint8Array) return value;
  if (typeof value !== "object") return undefined;
  if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  const tag = typeTag(value);
  if (tag === "ArrayBuffer" || tag === "SharedArrayBuffer") return new Uint8Array(value as ArrayBuffer);
  if (tag === "ReadableStream") return piecesOf(value as ReadableStream<Piece>);
  return Symbol.asyncIterator in value ? (value as AsyncIterable<Piece>) : undefined;
}

export function isBlob(value: unknown): value is Blob {
  return typeTag(value) === "Blob" || typeTag(value) === "File";
}

/** A reply with a `Blob`'s bytes, type and length. */
export async function fromBlob(blob: Blob): Promise<Reply> {
  const { size, type } = blob;
  const made = reply(size <= SMALL_BLOB ? new Uint8Array(await blob.arrayBuffer()) : piecesOf(blob.stream()));
  if (type) made.headers["content-type"] = type;
  if (size > SMALL_BLOB && Number.isFinite(size)) made.headers["content-length"] = String(size);
  return made;
}

/** Not the stream's own iterator, whose `return` waits for a pending read: a quiet stream would never be cancelled. */
function piecesOf(stream: ReadableStream<Piece>): AsyncIterableIterator<Piece> {
  const reader = stream.getReader();
  const pieces: AsyncIterableIterator<Piece> = {
    [Symbol.asyncIterator]: () => pieces,
    next: () => reader.read() as Promise<IteratorResult<Piece>>,
    async return() {
      await reader.cancel().catch(() => {});
      return { done: true, value: undefined };
    },
  };
  return pieces;
}
