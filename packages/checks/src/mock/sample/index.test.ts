import { expect, test } from "vitest";
import { giving, ref, serveMock } from "../../fixtures.ts";

async function made(schema, schemas = {}) {
  const { json, headers } = await (
    await serveMock(giving({ 200: { content: { "application/json": { schema } } } }, schemas))
  ).get();
  return { json, warning: headers["x-wirebin-warning"] };
}

const object = (properties, rest = {}) => ({ type: "object", properties, ...rest });
const [text, integer] = [{ type: "string" }, { type: "integer" }];

test.each([
  [
    object({ a: text, b: integer, c: { type: "boolean" }, d: { type: ["null", "number"] } }),
    { a: "string", b: 1, c: false, d: 1 },
  ],
  [
    object({
      a: { ...text, example: "x" },
      b: { ...integer, default: 5 },
      c: { ...integer, examples: ["no", 7] },
    }),
    { a: "x", b: 5, c: 7 },
  ],
  [
    object(
      { id: { ...integer, readOnly: true }, key: { ...text, writeOnly: true } },
      { required: ["id", "key"] },
    ),
    { id: 1 },
  ],
  [object({ key: { writeOnly: true } }, { example: { key: "secret", other: 1 } }), { other: 1 }],
  [
    object(
      { nextPageToken: text, next_url: { type: ["string", "null"] }, next_day: text },
      { required: ["next_url"] },
    ),
    { next_url: null, next_day: "string" },
  ],
  [
    object(
      { next_cursor: text, has_more: { type: "boolean", default: true }, index: integer },
      { required: ["next_cursor"] },
    ),
    { next_cursor: "", has_more: false, index: 0 },
  ],
  [object({ a: integer }, { required: ["a"], dependentRequired: { a: ["b"] } }), { a: 1, b: "string" }],
  [object({ role: { enum: ["user", "assistant"] } }), { role: "assistant" }],
  [object({ role: { enum: ["admin", "member"] } }), { role: "admin" }],
  [{ enum: [null, "b", "c"] }, "b"],
  [{ type: "integer", exclusiveMinimum: 10, multipleOf: 7 }, 14],
  [{ type: "integer", exclusiveMaximum: -3 }, -4],
  [{ type: "number", exclusiveMinimum: 0, exclusiveMaximum: 0.5 }, 0.25],
  [{ type: "number", minimum: 1.25, multipleOf: 0.1 }, 1.3],
  [{ ...text, minLength: 8 }, "stringss"],
  [{ ...text, maxLength: 2 }, "st"],
  [
    { type: "array", items: { ...text, format: "email" }, minItems: 2, uniqueItems: true },
    ["user@example.com", "user2@example.com"],
  ],
  [{ type: "array", items: { enum: [1, 2, 3] }, minItems: 3, uniqueItems: true }, [1, 2, 3]],
  [{ prefixItems: [text, integer], items: false }, ["string", 1]],
  [{ type: "array", contains: { const: 4 } }, [4]],
  [{ additionalProperties: integer }, { string: 1 }],
  [{ allOf: [object({ a: text }), object({ a: { maxLength: 1 }, b: integer })] }, { a: "s", b: 1 }],
  [object({ a: text, b: text }, { oneOf: [{ required: ["a"] }, { required: ["b"] }] }), { a: "string" }],
  [{ oneOf: [{ type: "null" }, integer] }, 1],
  [{ ...integer, not: { const: 1 } }, 2],
  [
    object(
      { a: text, b: integer },
      { if: { required: ["a"] }, else: false, dependentSchemas: { b: { properties: { a: false } } } },
    ),
    { a: "string" },
  ],
])("%j gives %j", async (schema, json) => expect(await made(schema)).toEqual({ json, warning: undefined }));

test.each([
  ..."date time date-time duration hostname ipv4 ipv6 uuid uri uri-reference uri-template url email regex json-pointer json-pointer-uri-fragment relative-json-pointer byte"
    .split(" ")
    .map((format) => ({ ...text, format })),
  ...["^[A-Z]{2}-\\d{4}$", "^(cus|acct)_[0-9a-f]+$", "^\\p{Lu}\\d$", "^arn:[^:]+:\\w+$"].map((pattern) => ({
    ...text,
    pattern,
  })),
  { ...text, pattern: "^[a-z]+$", minLength: 40, maxLength: 40 },
  {
    type: "object",
    minProperties: 3,
    patternProperties: { "^x-[a-z]+$": integer },
    additionalProperties: false,
  },
])("%j gives a value that passes, and the same one again", async (schema) => {
  const first = await made(schema);
  expect(first.warning).toBeUndefined();
  expect(await made(schema)).toEqual(first);
});

test("a discriminator's tag names the alternative", async () => {
  const pet = {
    oneOf: [ref("Cat"), ref("Dog")],
    discriminator: { propertyName: "kind", mapping: { cat: "Cat" } },
  };
  expect((await made(pet, { Cat: object({ kind: text }), Dog: object({ kind: text }) })).json).toEqual({
    kind: "cat",
  });
});

test("a subtype has the tag by which its parent knows it", async () => {
  const Pet = object({ kind: text }, { discriminator: { propertyName: "kind", mapping: { dog: "Dog" } } });
  const schemas = { Pet, Dog: { allOf: [ref("Pet")] }, Puppy: { allOf: [ref("Dog")] } };
  expect((await made(ref("Dog"), schemas)).json).toEqual({ kind: "dog" });
  expect((await made(ref("Puppy"), schemas)).json).toEqual({ kind: "Puppy" });
});

test("recursion ends where the schema lets it", async () => {
  const Tree = object(
    {
      parent: ref("Tree"),
      children: { type: "array", items: ref("Tree") },
      sibling: { anyOf: [ref("Tree"), { type: "null" }] },
    },
    { required: ["children", "sibling"] },
  );
  expect(await made(ref("Tree"), { Tree })).toEqual({
    json: { children: [], sibling: null },
    warning: undefined,
  });
});

test.each([
  ["has no end", object({ a: ref("Self"), b: ref("Self") }, { required: ["a", "b"] })],
  ["contradicts itself", { ...integer, minimum: 5, maximum: 4 }],
  ["is too long", { ...text, minLength: 1e12 }],
  ["has too many items", { type: "array", minItems: 1e12, items: { type: "array", minItems: 1e12 } }],
  ["has a pattern that is too large", { ...text, pattern: "^((a{999}){999}){999}$" }],
])("a schema that %s gives a body of bounded size, and a warning", async (_title, Self) => {
  const { json, warning } = await made(ref("Self"), { Self });
  expect(warning).toContain("the body that was made from its schema breaks it");
  expect(JSON.stringify(json).length).toBeLessThan(2_000_000);
});
