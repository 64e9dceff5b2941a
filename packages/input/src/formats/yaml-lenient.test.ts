import { expect, test } from "vitest";
import { parseYaml } from "./yaml.ts";
import { parseLenientYaml } from "./yaml-lenient.ts";

function read(text, maxAliases = 10, maxValues = 100) {
  const notes = [];
  const value = parseLenientYaml(text, maxAliases, maxValues, (what, line) => notes.push([what, line]));
  return { value, notes };
}

test.each([
  ["a:\n  b: {\n    c: 1\n  }\n  d: 2", { a: { b: { c: 1 }, d: 2 } }],
  ["- a: [\n1, two\nwords, # don't ]\n']']\n  b: 2", [{ a: [1, "two words", "]"], b: 2 }]],
  ["a: \"one\r\ntwo\\\r\n\\ three\"\r\nb: 'it''s\r\n\r\nso'", { a: "one two three", b: "it's\nso" }],
  ["- - &n k: !!str 'x\ny'\n    l: 1", [[{ k: "x y", l: 1 }]]],
  ["a:\n  b:\t[1,\t2]", { a: { b: [1, 2] } }],
  ["a: 'x'# one\nb: [+, -,# two\n]\nc: |# three\n  y\n", { a: "x", b: ["+", "-"], c: "y\n" }],
  ["a: \"it\\'s \\\\'\"", { a: "it's \\'" }],
  ["a: 1\nb: 2\na: 3", { a: 3, b: 2 }],
  ["a: !Ref b\nc: !Join [1]\nd: !<Cat> {e: !!binary YQ==}", { a: "b", c: [1], d: { e: "YQ==" } }],
  ["a: x\u0080\u007f\nb: '\u000b'\nc: |\n  \u001b", { a: "x\u0080\u007f", b: "\u000b", c: "\u001b\n" }],
  ["---\na: 1\n---\n", { a: 1 }],
  ["a: {{name}}", { a: { "[object Object]": null } }],
])("%j is read in a file, and refused in a body", async (text, expected) => {
  expect(read(text).value).toEqual(expected);
  await expect(parseYaml(text)).rejects.toThrow("Invalid YAML");
});

test("a quote or a bracket in text or in a comment opens nothing", () => {
  const text = "# it's\na: |\n  \"x\n  [y\nb: say 'so\n  {z\nc: [\n]\nd: >\n  'w\n";
  expect(read(text).value).toEqual({ a: '"x\n[y\n', b: "say 'so {z", c: [], d: "'w\n" });
});

test("numbers that JSON lacks stay text, and long integers keep their digits", () => {
  expect(read("[.inf, .NaN, 1.5, 9007199254740993]").value).toEqual([".inf", ".NaN", 1.5, 9007199254740993n]);
});

test("notes name their lines, and a key that replaces a merged one gets none", () => {
  expect(read("a: &a {k: 1}\nb: {<<: *a, k: 2}\nc: [\n]\nd: !x 1\nb: 1\nb: 2").notes).toEqual([
    ["not strict YAML, read leniently: deficient indentation", 4],
    ["the YAML tag !x is ignored", undefined],
    ['the key "b" is repeated, and only its last value counts', 6],
    ['the key "b" is repeated, and only its last value counts', 7],
  ]);
});

test.each([
  ["a: [\n]\nb: 1\n c: 2", "line 4, column 3: bad indentation"],
  ["a: 'x\nb: 1\nc: 2", "line 2, column 1"],
  ["a:\n\tb: 1", "line 2"],
  ["a: 1\n---\nb: 2", "expected one document, got 2"],
  [`a: [\n${"1,".repeat(400)}]`, "more than 100 values"],
  [`a: &a 1\nb: [${"*a,".repeat(11)}]`, "maxAliases"],
])("refused: %#", (text, message) => {
  expect(() => read(text)).toThrow(message);
});
