import { afterEach, expect, test, vi } from "vitest";
import { systemClock } from "./clock.ts";

afterEach(() => vi.useRealTimers());

test("an aborted sleep frees its timer", async () => {
  vi.useFakeTimers();
  const left = new AbortController();
  const sleeping = systemClock.sleep(1000, left.signal);
  expect(vi.getTimerCount()).toBe(1);
  left.abort();
  await expect(sleeping).rejects.toMatchObject({ status: 499 });
  expect(vi.getTimerCount()).toBe(0);
});
