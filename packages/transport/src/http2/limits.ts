// What a client may ask of one connection.
//
// Left to enforce a limit that it has announced, `node:http2` does harm: Node ends the whole connection at
// one stream too many, and counts streams that have closed already; Bun ends it at headers that are too
// large. So the library gets looser limits, the client is told the real ones, and the session enforces them.
import type { Settings } from "node:http2";

export const MAX_STREAMS = 100;
/** As HTTP/2 counts it: the names and values, and 32 bytes for each field. */
export const MAX_HEADER_BYTES = 64 * 1024;
const BYTES_PER_FIELD = 32;
/** A reset frees a stream's place at once, so without a limit of their own there would be none on work. */
export const MAX_RESETS = 500;
export const RESETS_FORGIVEN_PER_SECOND = 50;

export const ANNOUNCED_SETTINGS: Settings = {
  maxConcurrentStreams: MAX_STREAMS,
  maxHeaderListSize: MAX_HEADER_BYTES,
};

export const LIBRARY_LIMITS: Readonly<Record<string, number | Settings>> = {
  settings: { maxConcurrentStreams: MAX_STREAMS + MAX_RESETS, maxHeaderListSize: 4 * MAX_HEADER_BYTES },
  maxHeaderListPairs: MAX_HEADER_BYTES / BYTES_PER_FIELD,
  // A reply may repeat a request's head, and Node ends the connection at one that it cannot send.
  maxSendHeaderBlockLength: 4 * MAX_HEADER_BYTES,
  // `MAX_RESETS` limits these.
  maxSessionRejectedStreams: 2 ** 31 - 1,
  // Enough to mark all that the kernel's buffers hold of a reply.
  maxOutstandingPings: 1000,
  // In megabytes: room for the head and the waiting data of every stream.
  maxSessionMemory: 32,
};

/** Whether headers or trailers, as names and values by turns, pass the limit. */
export function isOversized(rawFields: readonly string[]): boolean {
  return rawFields.reduce((size, text) => size + text.length + BYTES_PER_FIELD / 2, 0) > MAX_HEADER_BYTES;
}
