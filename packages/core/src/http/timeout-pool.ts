// Many timeouts of one length on one timer, because a timer for each would cost more than most reads do.
// The timer sweeps the list four times per timeout and ages each entry by the time that has passed; one that
// is too old expires. So a timeout is never early, and at most a quarter late. The timer runs only while the
// list has entries.
import type { Clock } from "../system.ts";
import { Stopwatch } from "./stopwatch.ts";

const SWEEPS_PER_TIMEOUT = 4;

export interface Timeout {
  /** Since the last sign of life. Reset it to give one. */
  readonly age: Stopwatch;
  readonly limitMs: number;
  /** Its place in the list, or -1 once it has expired or been cancelled. */
  index: number;
  expire(): void;
}

export class TimeoutPool {
  // Not a Set: V8 chains each outgrown table to the next, so under churn whole requests survive
  // collections, and the heap grows to make room for them.
  private readonly list: Timeout[] = [];
  private readonly timeoutMs: number;
  private readonly clock: Clock;
  private isSweeping = false;

  constructor(timeoutMs: number, clock: Clock) {
    this.timeoutMs = timeoutMs;
    this.clock = clock;
  }

  /** Calls `expire` once the time is up so many times over, unless the timeout is cancelled. */
  start(expire: () => void, times: number = 1): Timeout {
    const timeout = {
      age: new Stopwatch(),
      limitMs: this.timeoutMs * times,
      index: this.list.length,
      expire,
    };
    this.list.push(timeout);
    if (!this.isSweeping) void this.sweep();
    return timeout;
  }

  /** Does nothing if the timeout is over already. */
  cancel(timeout: Timeout): void {
    if (timeout.index === -1) return;
    const last = this.list.pop() as Timeout;
    if (last !== timeout) {
      last.index = timeout.index;
      this.list[timeout.index] = last;
    }
    timeout.index = -1;
  }

  private async sweep(): Promise<void> {
    this.isSweeping = true;
    const interval = this.timeoutMs / SWEEPS_PER_TIMEOUT;
    let sweptAt = this.clock.now();
    while (this.list.length > 0) {
      await this.clock.sleep(interval);
      const now = this.clock.now();
      // The clock may have been set back.
      const ms = Math.max(now - sweptAt, interval);
      sweptAt = now;
      for (const timeout of this.list.filter(({ age, limitMs }) => age.tick(ms, interval) >= limitMs)) {
        this.cancel(timeout);
        timeout.expire();
      }
    }
    this.isSweeping = false;
  }
}
