import { type Ports, type SendQueue, SendTimeout, tickInterval } from "@wirebin/wire";

/** A connection of a runtime's own HTTP server. */
export interface Reader {
  readonly ports: Ports;
  /** The bytes that wait in this process for the client to read on. */
  backlog(): number;
  /** All that was written, with the backlog. */
  bytesWritten?(): number;
  cut(): void;
}

/** What an app calls as things happen on a connection. */
export interface ReaderEvents {
  drain(): void;
  close(): void;
}

/** Cuts off a native engine's clients that have stopped reading, by the wire engine's rule and on one timer. */
export class StalledReaders {
  private readonly timeouts = new Map<Reader, SendTimeout>();
  private readonly readTimeoutMs: number;
  private readonly sendQueue: SendQueue | undefined;
  private timer: ReturnType<typeof setInterval> | undefined;
  private tickedAt = 0;

  constructor(readTimeoutMs: number, sendQueue: SendQueue | undefined) {
    this.readTimeoutMs = readTimeoutMs;
    this.sendQueue = sendQueue;
  }

  watch(reader: Reader): ReaderEvents {
    const timeout = new SendTimeout(this.readTimeoutMs, reader.ports, this.sendQueue);
    this.timeouts.set(reader, timeout);
    if (this.timer === undefined) {
      this.tickedAt = performance.now();
      this.timer = setInterval(() => this.tick(), tickInterval(this.readTimeoutMs));
    }
    return { drain: () => timeout.reset(), close: () => this.forget(reader) };
  }

  private tick(): void {
    const ms = performance.now() - this.tickedAt;
    this.tickedAt += ms;
    for (const [reader, timeout] of this.timeouts) {
      const backlog = reader.backlog();
      if (backlog === 0) timeout.reset();
      else if (timeout.tick(ms, backlog, reader.bytesWritten?.())) reader.cut();
    }
  }

  private forget(reader: Reader): void {
    this.timeouts.delete(reader);
    if (this.timeouts.size > 0) return;
    clearInterval(this.timer);
    this.timer = undefined;
  }
}
