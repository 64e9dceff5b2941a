import type { Prober } from "./prober.ts";
import { Inconclusive } from "./verdict.ts";

const FIRST_GAP_MS = 300;
/** The gap for a second look, as a multiple of the first. */
const SECOND_GAP = 4;
const MAX_GAP_MS = 10_000;
/** A gap has to be so many times the slowest plain request, or a mere delay could swallow it. */
const MARGIN = 3;

/**
 * Tells whether a proxy passes a body on as it comes. `send` leaves a gap between two parts of a body, and gives
 * the gap that the other end saw. If much of it is left, the first part did not wait for the second.
 */
export async function isStreamed(
  prober: Prober,
  ownLimitMs: number,
  flag: string,
  send: (gapMs: number) => Promise<number>,
): Promise<{ streams: boolean; sent: { ms: number }; received: { ms: number } }> {
  const limitMs = Math.floor(Math.min(ownLimitMs, MAX_GAP_MS));
  if (limitMs < FIRST_GAP_MS) throw new Inconclusive(`The server's ${flag} is too short to tell`);
  let gapMs = 0;
  let seenMs = 0;
  for (const factor of [1, SECOND_GAP]) {
    gapMs = Math.min(Math.round(factor * Math.max(FIRST_GAP_MS, MARGIN * prober.slowestMs)), limitMs);
    seenMs = Math.round(await send(gapMs));
    if (seenMs >= gapMs / 3) return { streams: true, sent: { ms: gapMs }, received: { ms: seenMs } };
    await prober.control();
  }
  if (gapMs < MARGIN * prober.slowestMs)
    throw new Inconclusive(
      `Plain requests take up to ${Math.round(prober.slowestMs)} ms, which is too slow to tell`,
    );
  return { streams: false, sent: { ms: gapMs }, received: { ms: seenMs } };
}
