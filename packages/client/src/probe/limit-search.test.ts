import * as fc from "fast-check";
import { expect, test } from "vitest";
import { findLimit } from "./limit-search.ts";
import { Prober } from "./prober.ts";

const CEILING = 2 ** 26;
const report = { server: { instance: "a" } };

/** `statusOf` gives the status for a size, and for the request's number. */
async function search(statusOf) {
  let count = 0;
  const send = async ({ amount = 0 }) => {
    const status = statusOf(amount, count++);
    return { status, body: "", ms: 1, report: status === 200 ? report : undefined };
  };
  const limit = await findLimit(
    new Prober({ send }, { report }),
    { floor: 0, start: 65_536, ceiling: CEILING },
    (amount) => ({ ask: { amount }, passes: ({ status }) => status === 200 }),
  );
  return { ...limit, count };
}

test("any limit is found to within half a percent, from below", () =>
  fc.assert(
    fc.asyncProperty(fc.integer({ min: 0, max: CEILING - 1 }), async (limit) => {
      const { size, refusal, count } = await search((amount) => (amount > limit ? 413 : 200));
      expect(refusal.status).toBe(413);
      expect(size).toBeLessThanOrEqual(limit);
      expect(size).toBeGreaterThanOrEqual(limit * 0.995);
      expect(count).toBeLessThanOrEqual(30);
    }),
    { seed: 1, numRuns: 300 },
  ));

test.each([2 ** 20, 10 * 2 ** 20, 50 * 2 ** 20])("the round limit %i is found exactly", async (limit) => {
  expect(await search((amount) => (amount > limit ? 413 : 200))).toMatchObject({
    size: limit,
    isExact: true,
  });
});

test.each([0, 1, 2, 3, 4, 5])("a failure by chance, at request %i, is no limit", async (at) => {
  const { size, refusal } = await search((_amount, number) => (number === at ? 502 : 200));
  expect({ size, refusal }).toEqual({ size: CEILING, refusal: undefined });
});

test("an outage is no limit", { timeout: 30_000 }, async () => {
  await expect(search((_amount, number) => (number >= 3 ? 502 : 200))).rejects.toThrow(
    "at times so do requests that should pass",
  );
});
