import { expect, test } from "vitest";
import { toPairs, toText } from "./styles.ts";

test.each([
  ["form", true, ["a,b", 1], "p=a%2Cb&p=1"],
  ["form", false, ["a b", 1], "p=a%20b,1"],
  ["form", false, { x: 1, y: true }, "p=x,1,y,true"],
  ["pipeDelimited", false, ["a", "b"], "p=a%7Cb"],
  ["deepObject", true, { 0: "a" }, "p%5B0%5D=a"],
  ["form", false, ["a,b"], undefined],
  ["form", true, [], undefined],
  ["form", true, null, undefined],
  ["deepObject", true, { x: { y: 1 } }, undefined],
])("%s, explode %s: %j in a query is %s", (style, explode, value, expected) => {
  const pairs = toPairs("p", value, { style, explode }, encodeURIComponent);
  expect(pairs?.map((pair) => pair.join("=")).join("&")).toBe(expected);
});

test.each([
  ["simple", false, "a/b", "a%2Fb"],
  ["simple", true, { x: 1, y: 2 }, "x=1,y=2"],
  ["label", true, ["a", "b"], ".a.b"],
  ["matrix", false, { x: 1 }, ";p=x,1"],
  ["matrix", true, ["a", "b"], ";p=a;p=b"],
  ["label", true, [1.5], undefined],
  ["simple", false, "", undefined],
])("%s, explode %s: %j in a path is %s", (style, explode, value, expected) => {
  expect(toText("p", value, { style, explode }, encodeURIComponent)).toBe(expected);
});
