import type { AddressInfo, Socket } from "node:net";
import { type Duplex, type SessionOptions, WireSession } from "@wirebin/wire";
import { sayError } from "./log/console.ts";
import type { Listener, ListenOptions } from "./runtime.ts";
import { builtin } from "./system/builtin.ts";

/** How long a closed connection still discards input, so that a reset does not overtake the reply. */
const LINGER_MS = 1000;
const SLICE = 256 * 1024;

/** Opens the wire port. All three runtimes have `node:net`, so no app is involved. */
export async function listenOnWire(
  { host, port }: ListenOptions,
  options: SessionOptions,
): Promise<Listener> {
  const sessions = new Map<WireSession, Promise<unknown>>();
  let count = 0;
  const server = builtin("node:net").createServer({ allowHalfOpen: true, noDelay: true }, (socket) => {
    const session = new WireSession(new SocketDuplex(socket, options.readTimeoutMs), ++count, options);
    const closed = new Promise((resolve) => socket.once("close", resolve));
    sessions.set(
      session,
      Promise.all([session.run().catch(sayError), closed]).then(() => sessions.delete(session)),
    );
  });
  await new Promise<void>((resolve, reject) => server.on("error", reject).listen({ host, port }, resolve));
  return {
    port: (server.address() as AddressInfo).port,
    async close() {
      server.close();
      for (const session of sessions.keys()) session.stop();
      await Promise.all(sessions.values());
    },
  };
}

class SocketDuplex implements Duplex {
  readonly peer: string | undefined;
  private readonly socket: Socket;
  private readonly writeTimeoutMs: number;
  private readonly unread: Uint8Array[] = [];
  private hasEnded = false;
  private wake: () => void = () => {};

  constructor(socket: Socket, writeTimeoutMs: number) {
    this.peer = socket.remoteAddress;
    this.socket = socket;
    this.writeTimeoutMs = writeTimeoutMs;
    socket.on("data", (bytes: Uint8Array) => {
      if (this.hasEnded) return;
      // Until the session asks for more, the client is held back.
      if (this.unread.push(bytes) > 1) socket.pause();
      this.wake();
    });
    for (const event of ["end", "close", "error"]) socket.on(event, () => this.end());
  }

  async read(timeoutMs: number): Promise<Uint8Array | "end" | "timeout"> {
    if (this.unread.length === 0 && !this.hasEnded) {
      this.socket.resume();
      await within(timeoutMs, (done) => {
        this.wake = done;
      });
    }
    return this.unread.shift() ?? (this.hasEnded ? "end" : "timeout");
  }

  async write(bytes: Uint8Array): Promise<void> {
    for (let at = 0; at < bytes.length && this.socket.writable; at += SLICE) {
      const isSent = await within(this.writeTimeoutMs, (done) =>
        this.socket.write(bytes.subarray(at, at + SLICE), done),
      );
      if (!isSent) this.socket.destroy();
    }
  }

  close(): void {
    this.end();
    this.socket.resume().end();
    setTimeout(() => this.socket.destroy(), LINGER_MS);
  }

  private end(): void {
    this.hasEnded = true;
    this.wake();
  }
}

/** Whether `start` calls back in time. */
function within(ms: number, start: (done: () => void) => unknown): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, ms, false);
    start(() => {
      clearTimeout(timer);
      resolve(true);
    });
  });
}
