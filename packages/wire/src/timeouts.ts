// The timeouts of one HTTP/1.x connection. There is no timer here: the port's server lets time pass for
// all its connections at once, and each says what it is waiting for.
import { TIMEOUTS_PER_REQUEST } from "@wirebin/core";

/** A closed connection drops input until it is this quiet, so that a reset does not overtake the reply. */
const LINGER_MS = 1000;

/** What a connection is waiting for. */
export type Phase =
  /** The next request. */
  | "idle"
  /** The rest of a request that no handler is reading. */
  | "reading"
  /** A handler, which may take any time. */
  | "handling"
  /** The client, to read what was written. */
  | "writing"
  /** The client, to close its side after ours. */
  | "lingering";

export class Timeouts {
  /** For how long no byte has come. */
  quietMs: number = 0;
  /** For how long the client has not read. */
  private blockedMs = 0;
  /** For how long the connection has been reading one request, or lingering. */
  private waitedMs = 0;
  private readonly readTimeoutMs: number;
  private readonly idleTimeoutMs: number;

  constructor(readTimeoutMs: number, idleTimeoutMs: number) {
    this.readTimeoutMs = readTimeoutMs;
    this.idleTimeoutMs = idleTimeoutMs;
  }

  /** The client has sent something. */
  received(): void {
    this.quietMs = 0;
  }

  /** The client has read something. */
  drained(): void {
    this.blockedMs = 0;
  }

  /** A new wait begins. */
  restart(): void {
    this.quietMs = this.waitedMs = 0;
  }

  /** Lets time pass, and gives whether the phase is overdue. That goes by the time before, so it is never early. */
  tick(ms: number, phase: Phase): boolean {
    const isOverdue = this.isOverdue(phase);
    this.quietMs = phase === "writing" || phase === "handling" ? 0 : this.quietMs + ms;
    this.blockedMs = phase === "writing" ? this.blockedMs + ms : 0;
    this.waitedMs = phase === "reading" || phase === "lingering" ? this.waitedMs + ms : 0;
    return isOverdue;
  }

  private isOverdue(phase: Phase): boolean {
    const { quietMs, waitedMs, readTimeoutMs } = this;
    switch (phase) {
      case "idle":
        return quietMs >= this.idleTimeoutMs;
      case "reading":
        return quietMs >= readTimeoutMs || waitedMs >= readTimeoutMs * TIMEOUTS_PER_REQUEST;
      case "handling":
        return false;
      case "writing":
        return this.blockedMs >= readTimeoutMs;
      case "lingering":
        return quietMs >= LINGER_MS || waitedMs >= Math.max(readTimeoutMs, LINGER_MS);
    }
  }
}
