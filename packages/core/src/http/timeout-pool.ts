import type { Clock } from "../system.ts";

const SWEEPS_PER_TIMEOUT = 4;

export interface Watch {
  /** Counts the sweeps since the last sign of life. Set it to 0 to give one. */
  age: number;
  /** Its place in the list, or -1 once it has ended. */
  index: number;
  expire(): void;
}

/** Many timeouts of one length on one timer, since a timer for each would cost more than most reads do. */
export class Watches {
  // Not a Set: V8 chains each outgrown table to the next, so under churn whole requests survive
  // collections, and the heap grows to make room for them.
  private readonly list: Watch[] = [];
  private readonly timeoutMs: number;
  private readonly clock: Clock;
  private isSweeping = false;

  constructor(timeoutMs: number, clock: Clock) {
    this.timeoutMs = timeoutMs;
    this.clock = clock;
  }

  /** Calls `expire` after the timeout, or up to a quarter later, unless the watch has ended. */
  start(expire: () => void): Watch {
    const watch = { age: 0, index: this.list.length, expire };
    this.list.push(watch);
    if (!this.isSweeping) void this.sweep();
    return watch;
  }

  /** Does nothing if the watch has ended already. */
  end(watch: Watch): void {
    if (watch.index === -1) return;
    const last = this.list.pop() as Watch;
    if (last !== watch) {
      last.index = watch.index;
      this.list[watch.index] = last;
    }
    watch.index = -1;
  }

  private async sweep(): Promise<void> {
    this.isSweeping = true;
    while (this.list.length > 0) {
      await this.clock.sleep(this.timeoutMs / SWEEPS_PER_TIMEOUT);
      for (const watch of this.list.filter((each) => ++each.age > SWEEPS_PER_TIMEOUT)) {
        this.end(watch);
        watch.expire();
      }
    }
    this.isSweeping = false;
  }
}
