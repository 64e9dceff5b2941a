import { concatBytes, type TlsFacts, utf8Bytes } from "@wirebin/core";
import type { Accept, Transport, TransportEvents } from "@wirebin/server";

const HIGH_WATER = 64 * 1024;
const [SMALL_READ, LARGE_READ] = [8 * 1024, 256 * 1024];

/** Turns Deno's awaited reads and writes into events. */
export class DenoTransport implements Transport {
  readonly addresses: Transport["addresses"];
  readonly isSecure: boolean;
  private readonly socket: Deno.Conn<Deno.NetAddr>;
  private readonly alpn: string | null;
  private readonly events: TransportEvents;
  private readonly waiting: Uint8Array[] = [];
  private waitingBytes = 0;
  private owesDrain = false;
  private isCorked = false;
  private isEnding = false;
  private isClosed = false;
  private isPaused = false;
  private wake: (() => void) | undefined;

  constructor(socket: Deno.Conn<Deno.NetAddr>, alpn: string | null, accept: Accept) {
    const { remoteAddr: peer, localAddr: local } = socket;
    this.addresses = {
      peerAddress: peer.hostname,
      peerPort: peer.port,
      localAddress: local.hostname,
      localPort: local.port,
    };
    this.isSecure = "handshake" in socket;
    this.socket = socket;
    this.alpn = alpn;
    this.events = accept(this);
  }

  /** Deno tells nothing else of a handshake. It never asks for a certificate, so there is none. */
  tls(): TlsFacts {
    return { alpn: this.alpn, client_certificate: null };
  }

  /** Reads until the peer ends its side. */
  async read(): Promise<void> {
    // Most connections are idle or send little, so only one that fills its buffer gets a large one.
    let buffer = new Uint8Array(SMALL_READ);
    try {
      for (let size = await this.socket.read(buffer); size !== null; size = await this.socket.read(buffer)) {
        const bytes = buffer.slice(0, size);
        if (size === SMALL_READ && buffer.length === SMALL_READ) buffer = new Uint8Array(LARGE_READ);
        if (this.isClosed) return;
        this.events.data(bytes);
        if (this.isPaused) await this.untilResumed();
      }
      if (!this.isClosed) this.events.end();
    } catch {
      this.destroy();
    }
  }

  write(data: string | Uint8Array): boolean {
    const bytes = typeof data === "string" ? utf8Bytes(data) : data;
    this.waitingBytes += bytes.length;
    this.owesDrain ||= this.waitingBytes > HIGH_WATER;
    if (this.waiting.push(bytes) === 1) void this.flush();
    return !this.owesDrain;
  }

  /**
   * Deno cannot turn Nagle's algorithm off under TLS, so a second small write would wait some 40 ms for the
   * client to acknowledge the first. What is written in this turn of the event loop goes out as one.
   */
  cork(): void {
    this.isCorked = this.isSecure;
  }

  backlog(): number {
    return this.waitingBytes;
  }

  pause(): void {
    this.isPaused = true;
  }

  resume(): void {
    this.isPaused = false;
    this.wake?.();
  }

  end(): void {
    this.isEnding = true;
    if (this.waiting.length > 0) return;
    this.socket.closeWrite().then(
      () => this.isClosed || this.events.finish(),
      () => this.destroy(),
    );
  }

  destroy(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    this.socket[Symbol.dispose]();
    this.resume();
    queueMicrotask(() => this.events.close());
  }

  private untilResumed(): Promise<void> {
    return new Promise((resolve) => {
      this.wake = resolve;
    });
  }

  private async flush(): Promise<void> {
    const { socket, waiting } = this;
    if (this.isCorked) {
      await new Promise((resolve) => process.getBuiltinModule("node:timers").setImmediate(resolve));
      this.isCorked = false;
      waiting.push(concatBytes(waiting.splice(0)));
    }
    try {
      for (let bytes = waiting[0]; bytes; bytes = waiting[0]) {
        let written = await socket.write(bytes);
        while (written < bytes.length) written += await socket.write(bytes.subarray(written));
        this.waitingBytes -= bytes.length;
        waiting.shift();
      }
    } catch {
      return this.destroy();
    }
    if (this.isEnding) this.end();
    else if (this.owesDrain && !this.isClosed) {
      this.owesDrain = false;
      this.events.drain();
    }
  }
}
