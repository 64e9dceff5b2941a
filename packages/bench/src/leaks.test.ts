import { expect, test } from "vitest";
import { levelsOff } from "./leaks.ts";

const flat = (size) => Array(10).fill(size);
const rising = (size, gain) => flat(size).map((each, round) => each + round * gain);

test.each([
  ["a step in the resident set", flat(16), [121, 131, 136, 168, 166, 166, 166, 164, 169, 165], true],
  ["a heap that shrinks once it is warm", [19, 18, 19, 17, 17, 18, 17, 17, 18, 17], flat(160), true],
  ["8 bytes for each echo, within the resident set's slack", rising(16, 0.8), flat(160), false],
  ["a list that grows in steps", [16, 16, 16, 18, 18, 18, 21, 21, 21, 25], flat(160), false],
  ["50 bytes for each echo, outside the heap", flat(16), rising(130, 5), false],
])("%s", (_name, heaps, residents, isLevel) => {
  expect(levelsOff(heaps.map((heap, round) => ({ heap, resident: residents[round] })))[1]).toBe(isLevel);
});
