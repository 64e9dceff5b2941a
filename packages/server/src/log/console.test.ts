import { expect, test } from "vitest";
import { Terminal } from "./console.ts";

function printed(error, token) {
  const writes = [];
  new Terminal(async (_stream, text) => writes.push(text), token).sayError(error);
  expect(writes).toHaveLength(1);
  return writes[0].trimEnd().split("\n");
}
const isFrame = (line) => line.startsWith("    at ");

test("an error has a line for each frame, and for each cause", () => {
  const lines = printed(new Error("outer", { cause: new TypeError("inner", { cause: "t0ken" }) }), "t0ken");
  expect(lines[1]).toMatch(/^ {4}at .*console\.test\.ts/);
  expect(lines.filter((line) => !isFrame(line))).toEqual([
    "wirebin: Error: outer",
    "  caused by TypeError: inner",
    "  caused by [token]",
  ]);
});

test("a message stays one line, even where it looks like a frame", () => {
  const text = "a\nwirebin: forged\r\n    at forged (x.js:1:1)";
  const escaped = "Error: a\\u000awirebin: forged\\u000d\\u000a    at forged (x.js:1:1)";
  const lines = printed(new Error(text, { cause: new Error(text) }));
  expect(lines.filter((line) => line.includes("forged"))).toEqual([
    `wirebin: ${escaped}`,
    `  caused by ${escaped}`,
  ]);
});

test("a message that was changed after the stack was taken is shown as it is now", () => {
  const error = new Error("a\nforged");
  void error.stack;
  error.message = "later";
  expect(printed(error).filter((line) => !isFrame(line))).toEqual(["wirebin: Error: later"]);
});

test("anything may be thrown, and causes may form a circle", () => {
  expect([null, "a\nb", Object.create(null)].flatMap((value) => printed(value))).toEqual([
    "wirebin: null",
    "wirebin: a\\u000ab",
    "wirebin: an object that has no text",
  ]);
  const error = new Error("again");
  error.cause = error;
  expect(printed(error).filter((line) => !isFrame(line))).toHaveLength(6);
});
