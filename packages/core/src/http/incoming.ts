import type { Dict } from "../text/dict.ts";

/** A request as an app hands it over: just what its runtime saw, with nothing interpreted. */
export interface Incoming {
  readonly method: string;
  /** The path and query, not decoded. */
  readonly target: string;
  /** Lower-case names, repeats joined, one character per byte. */
  readonly headers: Dict<string>;
  readonly scheme: "http" | "https";
  /** Whether the runtime withholds the body of a request with this method. */
  readonly hidesBody: boolean;
  /** Whether there may be a body that no header announces, as in HTTP/2. */
  readonly mayOmitLength?: boolean;
  /** Whether `bytes` has the whole body at once, whatever its size. */
  readonly isBuffered?: boolean;
  /** The other end of the connection, without its port. */
  peerAddress(): string | undefined;
  peerPort?(): number | undefined;
  /** Aborts when the client leaves. */
  signal(): AbortSignal;
  /** The whole body. Only called if its declared length is small. */
  bytes(): Promise<Uint8Array>;
  /** The body as it arrives. Ending the iteration early must leave the connection able to reply. */
  chunks(): AsyncIterable<Uint8Array>;
}

/** Adds a header line under its lower-case name, joined to earlier ones as HTTP prescribes. */
export function addHeader(headers: Dict<string>, name: string, value: string): void {
  const known = headers[name];
  headers[name] = known === undefined ? value : known + (name === "cookie" ? "; " : ", ") + value;
}
