import type { TlsFacts } from "@wirebin/core";
import type { ProxyHeader } from "./proxy-protocol.ts";

/** Both ends of a connection. */
export interface Addresses {
  readonly peerAddress: string | undefined;
  readonly peerPort: number | undefined;
  readonly localAddress: string | undefined;
  readonly localPort: number | undefined;
}

/** A TCP or TLS connection, as a runtime supplies it. No method throws or calls back before it returns. */
export interface Transport {
  readonly addresses: Addresses;
  readonly isSecure: boolean;
  /** The PROXY header that came before the TLS handshake. */
  readonly proxy?: ProxyHeader | undefined;
  tls?(): TlsFacts;
  /** Takes all of the data, and text as UTF-8. False means that too much is waiting: `drain` follows. */
  write(data: string | Uint8Array): boolean;
  /** Several small writes are about to follow. A transport that would send them late may gather them. */
  cork?(): void;
  /** The bytes that were written, and that the kernel has not taken yet. */
  backlog(): number;
  /** All that was written, with the backlog. Of use only where the kernel shows its send queue. */
  bytesWritten?(): number;
  /** Stops reading. One more `data` may still come. */
  pause(): void;
  resume(): void;
  /** Sends what is waiting, then ends our side only. `finish` follows. */
  end(): void;
  /** Like `destroy`, but with a TCP reset. Missing where the runtime cannot send one. */
  reset?(): void;
  /** Closes both sides at once. `close` follows. */
  destroy(): void;
}

/** What a runtime reports of a connection. */
export interface TransportEvents {
  /** The bytes are the receiver's to keep. */
  data(bytes: Uint8Array): void;
  drain(): void;
  /** The peer has ended its side. Ours stays open. */
  end(): void;
  /** All has been sent, after our own `end`. */
  finish(): void;
  /** The last event, whatever closed the connection. */
  close(): void;
}
