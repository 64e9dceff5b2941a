import { expect, test } from "vitest";
import { editDistance } from "./edit-distance.ts";

test.each([
  ["", "", 0],
  ["", "abc", 3],
  ["guard", "guards", 1],
  ["gaurds", "guards", 1],
  ["ab", "ba", 1],
  ["auth", "path", 2],
  ["kitten", "sitting", 3],
])("%j is to %j %i edits, in either direction", (a, b, edits) => {
  expect([editDistance(a, b), editDistance(b, a)]).toEqual([edits, edits]);
});

test("the items may be words, with a cost of their own", () => {
  expect(editDistance(["a", "{id}"], ["a", "7"], (a, b) => (a === b ? 0 : 0.25))).toBe(0.25);
});
