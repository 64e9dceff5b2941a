/**
 * Measures a wait by the ticks of a shared timer, which come late when the process is busy. It counts the
 * time that has really passed, yet never blames a client for a pause of our own.
 */
export class Stopwatch {
  /** The wait so far. */
  ms: number = 0;

  /** Starts again from 0. */
  reset(): void {
    this.ms = 0;
  }

  /**
   * Adds the `ms` since the last tick of a timer that is due every `intervalMs`. Gives the wait before
   * that: after a late tick, what the client sent meanwhile has yet to be read.
   */
  tick(ms: number, intervalMs: number): number {
    const before = this.ms;
    // The wait may have begun at the very end of its first tick, however late that was.
    this.ms += before === 0 ? Math.min(ms, intervalMs) : ms;
    return before;
  }
}
