import type { Verify } from "@wirebin/core";

/** What the command line lends to a command. */
export interface Host {
  /** Whether stdout takes colours. */
  readonly hasColor: boolean;
  readonly signer: Signer;
  /** Writes on stdout, and rejects if that is closed. */
  print(text: string): Promise<unknown>;
  /** Replaces the last such text on stderr, if that is a terminal. An empty one clears the line. */
  showProgress(text: string): Promise<unknown>;
  /** Writes a line on stderr. */
  notify(message: string): Promise<unknown>;
}

type Headers = Readonly<Record<string, string>>;

/** Signs requests as webhook senders do. */
export interface Signer {
  /** The scheme whose signature is among these headers, if any. */
  recognize(headers: Headers): Verify["scheme"] | undefined;
  /** The headers that sign a request as of now. */
  sign(setting: Verify, request: { url: string; headers: Headers; body: Uint8Array }): Headers;
}
