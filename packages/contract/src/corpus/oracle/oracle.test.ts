import { describe, expect, test } from "vitest";
import { contractWith, ref, takingJson } from "../testing.ts";
import { Oracle, TOO_SLOW } from "./oracle.ts";

function judging(schema, { schemas = {}, openapi = "3.0.3", differences = [] } = {}) {
  const { documents } = contractWith({ "/a": { post: takingJson(schema) } }, schemas, openapi);
  const oracle = new Oracle(documents, differences);
  return (value) => oracle.judge(schema, value);
}

const schemas = {
  Text: { type: "string" },
  NeedsId: { required: ["id"] },
  Filter: { $recursiveAnchor: true, type: "object", properties: { not: { $recursiveRef: "#" } } },
};

test.each([
  ["nullable beside an enum", "3.0.3", { enum: ["a"], nullable: true }, null, "b"],
  ["nullable beside a reference", "3.1.0", { ...ref("Text"), nullable: true }, null, 1],
  ["a boolean exclusive bound", "3.0.3", { minimum: 1, exclusiveMinimum: true }, 2, 1],
  ["a bound that is not exclusive", "3.0.3", { maximum: 1, exclusiveMaximum: false }, 1, 2],
  ["a reference's sibling in 3.0", "3.0.3", { ...ref("Text"), maxLength: 1 }, "ab", 1],
  ["a reference's sibling in 3.1", "3.1.0", { ...ref("Text"), maxLength: 1 }, "a", "ab"],
  ["a tuple of an old draft", "3.1.0", { items: [ref("Text")], additionalItems: false }, ["a"], ["a", "b"]],
  ["a flawed keyword", "3.0.3", { type: "string", pattern: 5, required: true }, "a", 1],
  ["escaped punctuation", "3.0.3", { pattern: "^a\\_$" }, "a_", "ab"],
  [
    "properties that are a reference",
    "3.0.3",
    { properties: { $ref: "#/components/schemas" } },
    { Text: "a" },
    { Text: 1 },
  ],
  ["a format", "3.0.3", { format: "date" }, "2024-02-29", "2023-02-29"],
  ["a recursive reference", "3.1.0", ref("Filter"), { not: { not: {} } }, { not: { not: 1 } }],
  [
    "readOnly in another part of allOf, and only there",
    "3.0.3",
    {
      allOf: [ref("NeedsId"), { properties: { id: { allOf: [{ readOnly: true }] }, child: ref("NeedsId") } }],
    },
    {},
    { child: {} },
  ],
])("converts %s", (_title, openapi, schema, valid, invalid) => {
  const judge = judging(schema, { schemas, openapi });
  expect([judge(valid).isValid, judge(invalid).isValid]).toEqual([true, false]);
});

test.each([
  [{ pattern: "^\\p{Alnum}++$" }, "x", "a pattern that is not ECMAScript"],
  [ref("Missing"), "x", "a reference to nothing"],
  [{ type: "integer" }, 2 ** 63, "a number that a double does not hold"],
  [{ pattern: "^(a+)+$" }, `${"a".repeat(60)}!`, TOO_SLOW],
])("has no verdict on a value that reaches %j, and has one on others", (property, value, reason) => {
  const judge = judging({ properties: { a: property } });
  expect(judge({ a: value })).toEqual({ isValid: undefined, reason });
  expect(judge({}).isValid).toBe(true);
});

describe("a difference changes only the verdicts that it is about", () => {
  const kinds = { properties: { kind: { enum: ["cat", "dog"] } } };
  const named = {
    Cat: { required: ["lives"] },
    Dog: { required: ["tricks"] },
    Bird: { required: ["wings"], properties: { kind: { enum: ["hen", "owl"] } } },
    Base: { allOf: [{ discriminator: { propertyName: "kind" } }] },
    Sub: { allOf: [ref("Base"), { required: ["size"] }] },
    ListedCat: { allOf: [kinds, ref("Cat")] },
    ListedDog: { allOf: [kinds, ref("Dog")] },
  };
  const tagged = (oneOf, mapping = {}) => ({ oneOf, discriminator: { propertyName: "kind", mapping } });
  const pets = tagged([ref("Cat"), ref("Dog"), ref("Bird")], { hound: "#/components/schemas/Dog" });
  const listed = tagged([ref("ListedCat"), ref("ListedDog")], { cat: "ListedCat", dog: "ListedDog" });
  const nested = tagged([
    { ...kinds, required: ["lives"] },
    { oneOf: [{ properties: { kind: { const: "cat" } } }] },
  ]);

  test.each([
    ["discriminator", pets, { kind: "Cat", lives: 9, tricks: 1 }, false, true],
    ["discriminator", pets, { kind: "hound", lives: 9 }, true, false],
    ["discriminator", pets, { kind: "owl", lives: 9 }, true, false],
    ["discriminator", pets, { kind: "fish", lives: 9 }, true, true],
    ["discriminator", pets, { lives: 9 }, true, true],
    ["discriminator", pets, { lives: 9, tricks: 1 }, false, false],
    ["discriminator", listed, { kind: "dog", lives: 9 }, true, false],
    ["discriminator", nested, { kind: "cat" }, true, true],
    ["subtype", ref("Base"), { kind: "Sub" }, true, false],
    ["subtype", ref("Base"), { kind: "Sub", size: 1 }, true, true],
    ["subtype", ref("Base"), { kind: "Other" }, true, true],
    ["decimal multiple", { multipleOf: 0.01 }, 19.99, false, true],
    ["decimal multiple", { multipleOf: 0.01 }, 19.995, false, false],
    ["multi-line byte", { format: "byte" }, "not Base64!\n", true, false],
    ["multi-line byte", { format: "byte" }, "YWJj\nYWJj\n", true, true],
  ])("%s, case %#", (difference, schema, value, plain, changed) => {
    const verdicts = [[], [difference]].map((differences) =>
      judging(schema, { schemas: named, differences })(value),
    );
    expect(verdicts.map(({ isValid }) => isValid)).toEqual([plain, changed]);
  });
});
