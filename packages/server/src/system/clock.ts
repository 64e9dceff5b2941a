import { type Clock, clientLeft } from "@wirebin/core";

export const systemClock: Clock = {
  now: () => Date.now(),
  sleep(ms, signal) {
    if (signal?.aborted) return Promise.reject(clientLeft());
    const end = performance.now() + ms;
    return new Promise((resolve, reject) => {
      let timer: ReturnType<typeof setTimeout> | undefined;
      const abort = (): void => {
        clearTimeout(timer);
        reject(clientLeft());
      };
      // A timer may fire a millisecond early, and the reply would then overstate the wait.
      const check = (): void => {
        const left = end - performance.now();
        if (left > 0) timer = setTimeout(check, Math.ceil(left));
        else {
          signal?.removeEventListener("abort", abort);
          resolve();
        }
      };
      signal?.addEventListener("abort", abort, { once: true });
      check();
    });
  },
};

/** A clock for housekeeping, whose waits keep no process alive. `cancelAll` drops those under way. */
export function backgroundClock(): Clock & { cancelAll(): void } {
  const timers = new Set<NodeJS.Timeout>();
  return {
    now: systemClock.now,
    sleep: (ms) =>
      new Promise((resolve) => {
        // Not the global `setTimeout`, which on Deno gives a number.
        const timer = process.getBuiltinModule("node:timers").setTimeout(() => {
          timers.delete(timer);
          resolve();
        }, Math.ceil(ms));
        timers.add(timer.unref());
      }),
    cancelAll() {
      for (const timer of timers) process.getBuiltinModule("node:timers").clearTimeout(timer);
      timers.clear();
    },
  };
}
