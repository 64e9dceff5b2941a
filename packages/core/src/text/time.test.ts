import { expect, test } from "vitest";
import { isoTime } from "./time.ts";

test("the kept result is given only for the same millisecond", () => {
  const times = [0, 0, 1, 0, 1000, 1000];
  expect(times.map(isoTime)).toEqual(times.map((ms) => new Date(ms).toISOString()));
});
