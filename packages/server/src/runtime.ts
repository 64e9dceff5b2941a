import type { About } from "@wirebin/core";
import type { App } from "@wirebin/kit";
import type {
  Listener,
  ListenOptions,
  ListenTcp,
  OnHandshakeError,
  Sockets,
  StalledReaders,
  Tls,
} from "@wirebin/transport";
import type { WriteTo } from "./log/console.ts";

/** Longer than proxies keep an idle connection, so that they never reuse one that is being closed. */
export const IDLE_TIMEOUT_MS = 75_000;

export interface ServeOptions extends ListenOptions {
  /** Takes over each WebSocket, once the app has accepted a reply's `upgrade`. */
  readonly sockets: Sockets;
  readonly tls: Tls | undefined;
  /** Cuts off clients that have stopped reading, where the runtime shows its connections. */
  readonly stalledReaders: StalledReaders;
  /** For a runtime that tells of TLS handshakes that fail. */
  readonly onHandshakeError: OnHandshakeError;
  /** For a head that stalls. The core times bodies itself. */
  readonly readTimeoutMs: number;
  /** The longest that a connection is quiet on purpose. */
  readonly maxDelayMs: number;
  /** Whether `destroy` may follow `close`. The command has no need of it, since it exits. */
  readonly mayDestroy: boolean;
}

/** All that an app supplies. */
export interface Runtime {
  readonly name: string;
  readonly blindSpots: About["blindSpots"];
  /** What remains on the wire engine. With `cleartext_http2` it speaks no HTTP/2 at all, under TLS neither. */
  readonly wireBlindSpots?: About["blindSpots"];
  /** One line for start-up, if the native engine can change a request without a trace. */
  readonly mayDifferNotice?: string;
  /** The engines that can ask a client for its certificate and show it. */
  readonly clientCertificateEngines?: readonly ("native" | "wire")[];
  listen(app: App, options: ServeOptions): Promise<Listener>;
  /** For the wire engine and the wire port, in place of `node:net`. */
  readonly listenTcp?: ListenTcp;
  /** Likewise, in place of `node:tls`. */
  readonly listenTls?: ListenTcp;
  /** Whether the runtime denies a program the files under `/proc`, where Linux shows its send queues. */
  readonly hidesProc?: boolean;
  /** In place of `process.stdout` and `process.stderr`. It must not block, and rejects if the stream is closed. */
  readonly write?: WriteTo;
}
