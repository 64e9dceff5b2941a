// Finds the largest size that a proxy lets through: in steps up to the first refusal, and then by halves. Each size
// is tried once, and only the refusal that ends the search is confirmed. If it proves to be chance, the search goes on.
import type { Answer } from "../http/connection.ts";
import type { Prober, Trial } from "./prober.ts";
import type { Exchange } from "./sender.ts";
import { Refused } from "./verdict.ts";

const STEP = 4;
/** The gap that is left between the size that passed and the one that failed, as a share of the first. */
const PRECISION = 0.005;
/** No size is tried that would take longer than this, to judge by the last. */
const MAX_ATTEMPT_MS = 20_000;

export interface Range {
  /** A size that is known to pass. */
  readonly floor: number;
  readonly start: number;
  readonly ceiling: number;
  /** Runs before each step of the search, and may end it by throwing. */
  beforeEach?(): Promise<void>;
}

export interface Limit {
  /** The largest that passed. */
  readonly size: number;
  /** What a larger one gets. Undefined if the search reached the ceiling, or became too slow. */
  readonly refusal?: Answer;
  /** Whether one byte more is refused. */
  readonly isExact?: boolean;
}

export async function findLimit(
  prober: Pick<Prober, "send" | "insist" | "isNoise" | "countAsNoise">,
  { floor, start, ceiling, beforeEach }: Range,
  trialOf: (size: number) => Trial,
): Promise<Limit> {
  let passed = floor;
  let lastMs = 0;
  let hasTriedOneMore = false;
  /** The sizes above `passed` that have failed, the smallest last. */
  const failed: { size: number; exchange: Exchange }[] = [];
  for (;;) {
    await beforeEach?.();
    const nearest = failed.at(-1);
    let size: number;
    if (!nearest) {
      size = Math.min(Math.max(start, passed * STEP), ceiling);
      if (passed >= ceiling || lastMs * STEP > MAX_ATTEMPT_MS) return { size: passed };
    } else if (nearest.size - passed > Math.max(1, passed * PRECISION))
      size = roundestBetween(passed, nearest.size);
    else if (nearest.size > passed + 1 && !hasTriedOneMore) {
      // Limits are mostly round numbers, and so are the sizes that are tried.
      hasTriedOneMore = true;
      size = passed + 1;
    } else {
      try {
        await prober.insist(trialOf(nearest.size), trialOf(passed));
      } catch (error) {
        if (error instanceof Refused)
          return { size: passed, refusal: error.answer, isExact: nearest.size === passed + 1 };
        throw error;
      }
      prober.countAsNoise(nearest.exchange);
      passed = nearest.size;
      failed.pop();
      continue;
    }
    const trial = trialOf(size);
    let exchange = await prober.send(trial.ask);
    // One more try spares a long search below a size that failed only by chance.
    if (!trial.passes(exchange) && prober.isNoise(exchange)) exchange = await prober.send(trial.ask);
    if (trial.passes(exchange)) [passed, lastMs] = [size, exchange.ms];
    else failed.push({ size, exchange });
  }
}

/** The multiple of the highest power of two that lies between the two, and is neither. */
function roundestBetween(low: number, high: number): number {
  for (let unit = 2 ** Math.floor(Math.log2(high)); ; unit /= 2) {
    const size = (Math.floor(low / unit) + 1) * unit;
    if (size < high) return size;
  }
}
