import { expect, test } from "vitest";
import { parseMediaType } from "./media-type.ts";
import { WorkBudget } from "./work-budget.ts";

const MIB = 2 ** 20;
const [TEXT, YAML] = ["text/plain", "application/yaml"].map((type) => parseMediaType(type));

test("16 MiB of plain text fit, in any number of steps, and no byte more", () => {
  const budget = new WorkBudget(100, "show");
  for (const size of [10 * MIB, 6 * MIB]) budget.spend(Buffer.alloc(size, "a"), TEXT);
  expect(() => budget.spend(Buffer.from("a"), TEXT)).toThrow("budget of work for 100 compressed bytes");
});

test("it grows with what was sent past 1 MiB", () => {
  const limits = [1, MIB, 1.25 * MIB].map((sent) => new WorkBudget(sent, "show").limit / MIB);
  expect(limits).toEqual([16, 16, 80]);
});

test("content that may be shown may be too much to parse", () => {
  const lines = Buffer.alloc(3 * MIB, "- a\n");
  new WorkBudget(100, "show").spend(lines, YAML);
  expect(() => new WorkBudget(100, "parse").spend(lines, YAML)).toThrow("budget of work");
});

test.each([
  ["text/plain; charset=UTF-16LE", ""],
  ["text/plain; charset=unicode", ""],
  ["text/plain", "\xff\xfe"],
])("UTF-16 costs twice as much: %s %j", (type, mark) => {
  const spend = (size) =>
    new WorkBudget(100, "show").spend(Buffer.from(mark + "a".repeat(size), "latin1"), parseMediaType(type));
  spend(7 * MIB);
  expect(() => spend(9 * MIB)).toThrow("budget of work");
});

test("a form costs twice as much if it is not in UTF-8", () => {
  const spend = (charset) =>
    new WorkBudget(100, "parse").spend(
      Buffer.alloc(5 * MIB, "a"),
      parseMediaType(`application/x-www-form-urlencoded; charset=${charset}`),
    );
  spend("UTF-8");
  expect(() => spend("shift_jis")).toThrow("budget of work");
});
