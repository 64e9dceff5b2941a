import { expect, test } from "vitest";
import { verdict } from "./verdict.ts";

test.each([
  [true, undefined, true, "r"],
  [false, undefined, false, "**falls short:** r"],
  [true, "stalled_head", true, "r (declared: `stalled_head`)"],
  [true, "cut_at_stop", false, "**falls short:** r (not declared: `cut_at_stop`)"],
  [false, "stalled_head", false, "**falls short:** r (declared: `stalled_head`)"],
])("good: %s, gap: %s, passes: %s", (isGood, gap, passes, text) => {
  expect(verdict(["r", isGood, gap], ["stalled_head"])).toEqual({ passes, text });
});
