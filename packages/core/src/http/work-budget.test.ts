import { expect, test } from "vitest";
import { WorkBudget } from "./work-budget.ts";

const MIB = 2 ** 20;

test("16 MiB of plain text fit, in any number of steps, and no byte more", () => {
  const budget = new WorkBudget(100, "show");
  for (const size of [10 * MIB, 6 * MIB]) budget.spend(Buffer.alloc(size, "a"), "text/plain");
  expect(() => budget.spend(Buffer.from("a"), "text/plain")).toThrow(
    "budget of work for 100 compressed bytes",
  );
});

test("it grows with what was sent past 1 MiB", () => {
  const limits = [1, MIB, 1.25 * MIB].map((sent) => new WorkBudget(sent, "show").limit / MIB);
  expect(limits).toEqual([16, 16, 80]);
});

test("content that may be shown may be too much to parse", () => {
  const lines = Buffer.alloc(3 * MIB, "- a\n");
  new WorkBudget(100, "show").spend(lines, "application/yaml");
  expect(() => new WorkBudget(100, "parse").spend(lines, "application/yaml")).toThrow("budget of work");
});
