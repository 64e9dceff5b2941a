import type { Addresses } from "@wirebin/wire";

const MAX_NOTICES = 10;
const WINDOW_MS = 60_000;
const MAX_REASON_LENGTH = 200;
/** The longest that a timer can wait. */
export const MAX_TIMER_MS: number = 2 ** 31 - 1;
/** A timer that is later than this was held up by our own process. */
const LATE_MS = 250;

/** Hears of a TLS handshake that has failed: with whom, and an error or our own words for why. */
export type OnHandshakeError = (peer: Pick<Addresses, "peerAddress" | "peerPort">, cause: unknown) => void;

/** Tells the operator of failed handshakes, which reach no request log. Anyone can cause them, hence a limit. */
export function handshakeNotices(notify: (message: string) => void, now: () => number): OnHandshakeError {
  let windowStart = Number.NEGATIVE_INFINITY;
  let count = 0;
  return ({ peerAddress = "a client", peerPort }, cause) => {
    if (now() - windowStart >= WINDOW_MS) {
      windowStart = now();
      count = 0;
    }
    if (++count > MAX_NOTICES) return;
    const peer = peerPort === undefined ? peerAddress : `${peerAddress} port ${peerPort}`;
    const last = count === MAX_NOTICES ? ` (at most ${MAX_NOTICES} of these are shown in a minute)` : "";
    notify(`TLS handshake with ${peer} failed: ${reasonOf(cause).slice(0, MAX_REASON_LENGTH)}${last}`);
  };
}

/** OpenSSL's errors have the gist in `reason`, and source files in `message`. */
function reasonOf(cause: unknown): string {
  return cause instanceof Error ? ((cause as { reason?: string }).reason ?? cause.message) : String(cause);
}

/** Limits the time for a handshake, and gives the function that lifts the limit. */
export function limitHandshake(limitMs: number, expire: (reason: string) => void): () => void {
  const timeoutMs = Math.min(limitMs, MAX_TIMER_MS);
  const giveUp = (): void => expire("it did not finish in time (--read-timeout)");
  const dueAt = performance.now() + timeoutMs;
  let timer = setTimeout(() => {
    // The client may have been waiting for us all along, so it gets its time once more.
    if (performance.now() - dueAt > LATE_MS) timer = setTimeout(giveUp, timeoutMs);
    else giveUp();
  }, timeoutMs);
  return () => clearTimeout(timer);
}
