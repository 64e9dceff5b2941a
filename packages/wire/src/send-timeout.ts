// Decides when a client has stopped reading, which is harder to see than when it has stopped sending.
//
// Linux buffers up to 4 MiB for a socket, and takes more from us only once a third of that has gone. To us, a
// client that reads 50 KB a second thus looks stalled for half a minute at a time. So once our own writes
// stop moving, the kernel's send queue is watched as well. Where that can't be seen, only a long wait is safe.
import { HIDDEN_PROGRESS_TIMEOUTS, Stopwatch } from "@wirebin/core";
import { tickInterval } from "./timeouts.ts";
import type { Addresses } from "./transport.ts";

export type Ports = Pick<Addresses, "localPort" | "peerPort">;

/** The bytes that the kernel holds for a connection's peer, as of a moment ago. Undefined if that is not known. */
export type SendQueue = (ports: Ports) => number | undefined;

/** The client's kernel hides progress too, though less: it makes room for some 100 KiB at a time. */
const MIN_TIMEOUTS = 2;
/** A client that limits its rate, as curl does, reads megabytes at once and then pauses. So reading earns time. */
const BYTES_PER_TIMEOUT = 128 * 1024;

export class SendTimeout {
  private readonly readTimeoutMs: number;
  private readonly ports: Ports;
  private readonly sendQueue: SendQueue | undefined;
  private readonly stalled = new Stopwatch();
  private backlog = 0;
  private queued: number | undefined;

  constructor(readTimeoutMs: number, ports: Ports, sendQueue: SendQueue | undefined) {
    this.readTimeoutMs = readTimeoutMs;
    this.ports = ports;
    this.sendQueue = sendQueue;
  }

  /** Nothing is waiting to be sent, if only for an instant. */
  reset(): void {
    this.stalled.reset();
    this.queued = undefined;
  }

  /** Lets time pass while `backlog` of the `written` bytes wait in this process. Gives whether the client is overdue. */
  tick(ms: number, backlog: number, written: number = 0): boolean {
    const { readTimeoutMs } = this;
    if (backlog < this.backlog) this.reset();
    this.backlog = backlog;
    const stalledMs = this.stalled.tick(ms, tickInterval(readTimeoutMs));
    // Asking the kernel is costly, and most waits are short.
    const queued = stalledMs < readTimeoutMs / 4 ? undefined : this.sendQueue?.(this.ports);
    if (queued === undefined) return stalledMs >= readTimeoutMs * HIDDEN_PROGRESS_TIMEOUTS;
    const before = this.queued;
    this.queued = queued;
    if (queued === before) {
      const earned = Math.min((written - backlog - queued) / BYTES_PER_TIMEOUT, HIDDEN_PROGRESS_TIMEOUTS);
      return stalledMs >= readTimeoutMs * Math.max(earned, MIN_TIMEOUTS);
    }
    // A first look that comes late leaves too little time to see a change.
    if (before !== undefined || stalledMs > readTimeoutMs) this.stalled.reset();
    return false;
  }
}
