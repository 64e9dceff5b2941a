import * as fc from "fast-check";
import { expect, test } from "vitest";
import { DecodeError } from "./decode-error.ts";
import { checkJson, jsonView, MAX_DEPTH } from "./json-scan.ts";
import { indentJson } from "./json-text.ts";

const compact = (text) => jsonView(text).text;
const succeeds = (run, expectedError = DecodeError) => {
  try {
    run();
    return true;
  } catch (error) {
    expect(error).toBeInstanceOf(expectedError);
    return false;
  }
};

test("compacting and indenting agree with JSON.stringify", async () => {
  const property = fc.property(fc.jsonValue({ maxDepth: 5 }), (value) => {
    expect(compact(` ${JSON.stringify(value, null, "\t")}\r\n`)).toBe(JSON.stringify(value));
    expect(indentJson(JSON.stringify(value))).toBe(JSON.stringify(value, null, 2));
  });
  await fc.assert(property, { seed: 1, numRuns: 500 });
});

test("it accepts just what JSON.parse accepts", async () => {
  const texts = fc.string({
    unit: fc.constantFrom(...'{}[]",:\\ \n01-.eu', "null", '"a"', "00e9"),
    maxLength: 7,
  });
  const property = fc.property(
    texts,
    (text) => succeeds(() => checkJson(text)) === succeeds(() => JSON.parse(text), SyntaxError),
  );
  await fc.assert(property, { seed: 1, numRuns: 10_000 });
});

test.each([
  ['{\n  "a": 1,\n}', "line 3, column 1: expected a name in double quotes"],
  ['["é😀" 1]', "line 1, column 8: expected a comma or ]"],
  ["[1.]", "line 1, column 3: expected a comma or ]"],
  ["[-]", "line 1, column 2: expected a value"],
  ["[tru]", "line 1, column 2: expected a value"],
  ['"a\\x"', "line 1, column 3: expected a valid escape"],
  ['"a', "line 1, column 3: expected a closing quote"],
  ["1 \n 2", "line 2, column 2: expected the end of the text"],
])("an error names the place, in characters: %j", (text, message) => {
  expect(() => checkJson(text)).toThrow(message);
});

test("nesting is limited", () => {
  const nested = (depth) => "[".repeat(depth) + "]".repeat(depth);
  expect(compact(nested(MAX_DEPTH))).toBe(nested(MAX_DEPTH));
  expect(() => compact(nested(MAX_DEPTH + 1))).toThrow("deeper than 100");
});

test("values are counted while scanning, before a later fault is seen", () => {
  expect(() => checkJson('[{},{"a":1}]', 4)).not.toThrow();
  expect(() => checkJson('[{},{"a":1},2,oops', 4)).toThrow("more than 4 values");
});

test("a view is refused just when a string has half of a surrogate pair", async () => {
  const pieces = fc.constantFrom("\\ud800", "\\uDBFF", "\\udc00", "\\uDFFF", "\\\\", "ud800", "\\u00e9", "a");
  const property = fc.property(fc.string({ unit: pieces, maxLength: 5 }), (content) => {
    const text = `"${content}"`;
    expect(succeeds(() => jsonView(text))).toBe(JSON.parse(text).isWellFormed());
  });
  await fc.assert(property, { seed: 1, numRuns: 2000 });
});
