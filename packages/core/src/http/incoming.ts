import type { Warning } from "../text/decode-error.ts";
import type { Dict } from "../text/dict.ts";
import type { ConnectionFacts } from "./connection-facts.ts";
import type { HttpError } from "./errors.ts";
import type { Fault } from "./fault.ts";

/** What only an exact engine knows of a request, in the shape in which it is shown. */
export interface AsSent {
  readonly target: string;
  readonly version: string;
  readonly header_lines: readonly (readonly [name: string, value: string])[];
  readonly trailers: readonly (readonly [name: string, value: string])[];
  /** What other servers may refuse or read differently. */
  readonly warnings: readonly Warning[];
}

/** Hears how much of a body has come, each time that a piece leaves it incomplete. */
export type OnProgress = (size: number) => void;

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
  /** The body, if the engine has all of it already. */
  readonly wholeBody?: Uint8Array | undefined;
  /** Set if the engine could not read the request. No handler runs, unless its policy has `seesRefusals`. */
  readonly refusal?: HttpError | undefined;
  /** The echo's fields that the engine may have changed without a trace. */
  readonly mayDiffer?: readonly string[];
  /** Whether `asSent` has warnings or trailers. It costs nothing to ask. */
  readonly isUnusual?: boolean;
  /** Only an exact engine has this. The trailers are complete once the body has been read. */
  asSent?(): AsSent;
  /** The other end of the connection, without its port. */
  peerAddress(): string | undefined;
  peerPort?(): number | undefined;
  connection?(): ConnectionFacts;
  /** The size of the largest head that the engine takes, if it is known. */
  readonly maxHeadBytes?: number;
  /** The faults that the engine can act out for this request. */
  readonly faults?: readonly Fault[];
  /** Whether the engine can send a reply's trailers to this client. */
  readonly sendsTrailers?: boolean;
  /** Aborts when the client leaves. */
  signal(): AbortSignal;
  /** The whole body, if the engine has a quicker way than `chunks`. Only called if its declared length is small. */
  bytes?(length: number, onProgress: OnProgress): Promise<Uint8Array>;
  /** The body as it arrives. Ending the iteration early must leave the connection able to reply. */
  chunks(): AsyncIterable<Uint8Array>;
}

/** Adds a header line under its lower-case name, joined to earlier ones as HTTP prescribes. */
export function addHeader(headers: Dict<string>, name: string, value: string): void {
  const known = headers[name];
  headers[name] = known === undefined ? value : known + (name === "cookie" ? "; " : ", ") + value;
}
