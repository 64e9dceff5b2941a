import type { Transport, TransportEvents } from "@wirebin/wire";
import type { OnHandshakeError } from "./handshakes.ts";

/** A certificate chain and its key, in PEM. */
export interface Tls {
  readonly cert: string;
  readonly key: string;
  /** Whether clients are asked for a certificate. None is required to send one. */
  readonly asksForCertificate?: boolean;
  /** The authorities that a client's certificate is verified against, in PEM. */
  readonly clientCa?: string;
}

/** What the wire engine offers by ALPN, best first. A client that offers only others is refused, hence HTTP/1.0. */
export const WIRE_PROTOCOLS: readonly string[] = ["h2", "http/1.1", "http/1.0"];

export interface ListenOptions {
  readonly host: string;
  readonly port: number;
}

export interface Listener {
  readonly port: number;
  /** Stops accepting, closes idle connections, and settles when the last reply has been sent. */
  close(): Promise<void>;
  /** After `close`, cuts off the connections that it is still waiting for. */
  destroy?(): void;
}

export interface TcpOptions extends ListenOptions {
  readonly tls: Tls | undefined;
  readonly handshakeTimeoutMs: number;
  readonly onHandshakeError: OnHandshakeError;
}

/** Is given each new connection, and gives back who hears of its events. */
export type Accept = (transport: Transport) => TransportEvents;

/** Its listener's `close` only stops accepting. */
export type ListenTcp = (options: TcpOptions, accept: Accept) => Promise<Listener>;
