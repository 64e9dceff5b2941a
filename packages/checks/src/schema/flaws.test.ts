import { expect, test } from "vitest";
import { ref, serveContract, taking } from "../fixtures.ts";

test.each([
  [{ pattern: 5 }, 'keyword "pattern": expected a string, got 5 (api/c.yaml#/properties/a/pattern)'],
  [{ pattern: "(" }, '"(" is not a valid regular expression'],
  [{ pattern: "^a++\\h$" }, "has no translation"],
  [{ type: "text" }, 'or string, got "text"'],
  [{ required: true }, "expected a list of names, got true"],
  [{ minLength: "5" }, 'expected a whole number, 0 or more, got "5"'],
  [{ multipleOf: 0 }, "expected a number above 0"],
  [{ enum: "a" }, "expected a list"],
  [{ oneOf: [] }, "expected one schema or more"],
  [{ allOf: {} }, "expected a list"],
  ["string", 'a schema: expected an object, true or false, got "string"'],
  [null, "got null"],
  [{ "x-wirebin-pipe": ["reverse"] }, 'expected trim, lowercase, uppercase, got "reverse"'],
  [{ discriminator: {} }, 'keyword "discriminator": expected a string'],
  [{ $ref: "#/nope" }, '"#/nope" points at nothing (api/c.yaml#/properties/a/$ref)'],
  [{ $ref: "gone.json" }, "gone.json: no such file"],
  [{ $ref: "https://schemas.example/a.json" }, "nothing is fetched"],
  [{ $ref: "#/properties/a" }, "reference to itself"],
  [{ anyOf: [{ $ref: "#/properties/a" }, { type: "null" }] }, "reference to itself"],
  [{ not: { $ref: "#/properties/a" } }, "reference to itself"],
])("%j is announced, and the rest is enforced", async (a, notice) => {
  const { codes, notices } = await serveContract({ properties: { a, b: { type: "null" } } });
  expect(notices).toEqual([expect.stringContaining(notice)]);
  expect(await codes({ a: "x", b: 1 })).toBe("b type");
});

const flawed = { type: "string", pattern: 5 };
test.each([
  [{ oneOf: [flawed, { ...flawed }] }, '"x"', "1", "type"],
  [{ not: flawed, maxLength: 1 }, '"x"', '"xx"', "maxLength"],
  [{ if: flawed, else: false }, '"x"', "1", "not"],
  [{ contains: flawed, maxContains: 1 }, ["x", "y"], [1], "contains"],
  [{ type: "object", properties: [], additionalProperties: false }, { a: 1 }, "1", "type"],
  [{ type: "object", allOf: [{ $ref: "#/nope" }], unevaluatedProperties: false }, { a: 1 }, "1", "type"],
  [{ type: "string", nullable: "true" }, "null", "1", "type"],
])("a flaw in %j refuses nothing", async (schema, good, bad, code) => {
  const { codes } = await serveContract(taking(schema));
  expect([await codes(good), await codes(bad)]).toEqual(["", code]);
});

test("a file that cannot be parsed stops start-up, also one that is referred to", async () => {
  await expect(serveContract({ $ref: "other.json" }, { "api/other.json": "{" })).rejects.toThrow(
    "other.json: Invalid JSON",
  );
});

test("a $ref may stand for a keyword's list or map", async () => {
  const schemas = { Names: ["a"], Fields: { a: { type: "null" } } };
  const { codes, notices } = await serveContract(
    taking({ required: ref("Names"), properties: { ...ref("Fields"), b: false } }, schemas),
  );
  expect([await codes({}), await codes({ a: 1, b: 1 })]).toEqual(["a required", "b not,a type"]);
  expect(notices).toEqual(Array(2).fill(expect.stringContaining("outside the spec")));
});
