// With FUZZ_SECONDS set (npm run fuzz), each property runs that long on a fresh seed.
import * as fc from "fast-check";
import { test } from "vitest";

const seconds = Number(process.env.FUZZ_SECONDS ?? 0);
/** Takes a name, arbitraries, and the check of their values. */
export const property = (name, ...parts) =>
  test(name, { timeout: (seconds + 60) * 1000 }, async () => {
    const run = parts.pop();
    const end = Date.now() + seconds * 1000;
    let runs = 0;
    do {
      await fc.assert(fc.asyncProperty(...parts, run), { numRuns: 400, seed: seconds ? Date.now() : 1 });
      runs += 400;
    } while (Date.now() < end);
    if (seconds) console.log(`${name}: ${runs} cases`);
  });
