// How long one HTTP/1.x connection waits for its client to send. There is no timer here: the port's server
// lets time pass for all its connections at once, and each says what it is waiting for.
import { Stopwatch, wholeRequestMs } from "@wirebin/core";

const MAX_TICK_MS = 250;
/** A closed connection drops input until it is this quiet, so that a reset does not overtake the reply. */
const LINGER_MS = 1000;

/** How often time has to be let pass. A timeout is at most two ticks late. */
export function tickInterval(readTimeoutMs: number): number {
  return Math.min(readTimeoutMs / 8, MAX_TICK_MS);
}

/** What a connection is waiting for. */
export type Phase =
  /** The next request. */
  | "idle"
  /** The rest of a request that no handler is reading. */
  | "reading"
  /** A handler, which may take any time. */
  | "answering"
  /** The client, to close its side after ours. */
  | "lingering";

export class Timeouts {
  private readonly readTimeoutMs: number;
  private readonly idleTimeoutMs: number;
  /** Since the last byte came. */
  private readonly quiet = new Stopwatch();
  /** Since the connection began to read its current request, or to linger. */
  private readonly whole = new Stopwatch();
  private receivedBytes = 0;

  constructor(readTimeoutMs: number, idleTimeoutMs: number) {
    this.readTimeoutMs = readTimeoutMs;
    this.idleTimeoutMs = idleTimeoutMs;
  }

  /** For how long no byte has come. */
  get quietMs(): number {
    return this.quiet.ms;
  }

  /** The client has sent so many bytes. */
  received(count: number): void {
    this.quiet.reset();
    this.receivedBytes += count;
  }

  /** A new wait begins. */
  restart(): void {
    this.quiet.reset();
    this.whole.reset();
    this.receivedBytes = 0;
  }

  /** Lets time pass, and gives whether the phase is overdue. */
  tick(ms: number, phase: Phase): boolean {
    if (phase === "answering") {
      this.restart();
      return false;
    }
    const { readTimeoutMs } = this;
    const interval = tickInterval(readTimeoutMs);
    const quietMs = this.quiet.tick(ms, interval);
    if (phase === "idle") {
      this.whole.reset();
      return quietMs >= this.idleTimeoutMs;
    }
    const wholeMs = this.whole.tick(ms, interval);
    return phase === "reading"
      ? quietMs >= readTimeoutMs || wholeMs >= wholeRequestMs(readTimeoutMs, this.receivedBytes)
      : quietMs >= LINGER_MS || wholeMs >= Math.max(readTimeoutMs, LINGER_MS);
  }
}
