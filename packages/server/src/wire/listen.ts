import { type Duplex, type SessionOptions, WireSession } from "@wirebin/wire";
import type { Listener, ListenOptions, ListenTcp, TcpConnection } from "../runtime.ts";

/** How long a closed connection still discards input, so that a reset does not overtake the reply. */
const LINGER_MS = 1000;
const SLICE = 256 * 1024;

/** Opens the wire port. */
export async function listenOnWire(
  listenTcp: ListenTcp,
  address: ListenOptions,
  options: SessionOptions,
  onError: (error: unknown) => void,
): Promise<Listener> {
  const sessions = new Map<WireSession, Promise<unknown>>();
  const connections = new Set<TcpConnection>();
  let count = 0;
  const listener = await listenTcp(address, (connection) => {
    connections.add(connection);
    const duplex = new TimedDuplex(connection, options.bodyReader.limits.readTimeoutMs);
    const session = new WireSession(duplex, ++count, options);
    const done = session
      .run()
      .catch(onError)
      .then(() => duplex.linger())
      .then(() => connections.delete(connection));
    sessions.set(
      session,
      done.then(() => sessions.delete(session)),
    );
  });
  return {
    port: listener.port,
    destroy() {
      for (const connection of connections) connection.destroy();
    },
    async close() {
      await listener.close();
      for (const session of sessions.keys()) session.stop();
      await Promise.all(sessions.values());
    },
  };
}

/** Puts a time limit on each read and write of a connection. */
class TimedDuplex implements Duplex {
  readonly peer: string | undefined;
  private readonly connection: TcpConnection;
  private readonly writeTimeoutMs: number;
  /** A read outlives its timeout, and the next one takes it over. */
  private reading: Promise<Uint8Array | undefined> | undefined;
  private interrupt: () => void = () => {};

  constructor(connection: TcpConnection, writeTimeoutMs: number) {
    this.peer = connection.peer;
    this.connection = connection;
    this.writeTimeoutMs = writeTimeoutMs;
  }

  async read(timeoutMs: number): Promise<Uint8Array | "end" | "timeout"> {
    this.reading ??= this.connection.read().catch(() => undefined);
    const interrupted = new Promise<"end">((resolve) => {
      this.interrupt = () => resolve("end");
    });
    const bytes = await within(timeoutMs, Promise.race([this.reading, interrupted]));
    if (bytes instanceof Uint8Array) this.reading = undefined;
    return bytes ?? "end";
  }

  async write(bytes: Uint8Array): Promise<void> {
    for (let at = 0; at < bytes.length; at += SLICE) {
      const sending = this.connection.write(bytes.subarray(at, at + SLICE)).then(
        () => true,
        () => false,
      );
      if ((await within(this.writeTimeoutMs, sending)) !== true) return this.connection.destroy();
    }
  }

  close(): void {
    this.interrupt();
  }

  async linger(): Promise<void> {
    this.connection.end();
    const end = performance.now() + LINGER_MS;
    while (performance.now() < end && (await this.read(end - performance.now())) instanceof Uint8Array);
    this.connection.destroy();
  }
}

async function within<T>(ms: number, work: Promise<T>): Promise<T | "timeout"> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const timeout = new Promise<"timeout">((resolve) => {
    timer = setTimeout(resolve, ms, "timeout");
  });
  return Promise.race([work, timeout]).finally(() => clearTimeout(timer));
}
