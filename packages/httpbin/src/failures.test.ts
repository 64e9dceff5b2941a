import { clock, provide } from "@wirebin/kit";
import { testApp } from "@wirebin/kit/fixtures";
import { expect, test } from "vitest";
import { failuresModule } from "./failures.ts";

test("a flaky key is forgotten after ten quiet minutes, or 10,000 other keys", async () => {
  let now = 0;
  const app = testApp([failuresModule], {
    overrides: [provide(clock, { create: () => ({ now: () => now }) })],
  });
  const attempt = async (key) => (await app.request(`/flaky/${key}`)).json.attempt;
  await attempt("a");
  now += 599_999;
  expect(await attempt("a")).toBe(2);
  now += 600_000;
  expect(await attempt("a")).toBe(1);
  for (let key = 0; key < 10_000; key++) await attempt(key);
  expect([await attempt(0), await attempt("a")]).toEqual([2, 1]);
});
