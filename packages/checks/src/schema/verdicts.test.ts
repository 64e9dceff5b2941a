import { expect, test } from "vitest";
import { ref, serveContract, taking } from "../fixtures.ts";

test.each([
  [
    { allOf: [{ properties: { id: { readOnly: true } } }, { required: ["id", "a"] }] },
    { a: 1 },
    { id: 1 },
    "a required",
  ],
  [{ pattern: "^[\\p{L}\\_]+$" }, '"abc"', '"{p}"', "pattern"],
  [{ pattern: "(?i)\\A(?P<x>\\p{Alpha})(?P=x)\\Q.\\E\\z" }, '"aA."', '"aAb"', "pattern"],
  [{ pattern: "^[\\w-.]+$" }, '"a-b."', '"a b"', "pattern"],
  [{ type: "string", nullable: true }, "null", "1", "type"],
  [
    {
      if: { properties: { a: { const: 1 } } },
      else: { properties: { b: true } },
      unevaluatedProperties: false,
    },
    { a: 1 },
    { a: 2, b: 1 },
    "a unevaluatedProperties",
  ],
  [{ properties: { a: { enum: [] } } }, {}, { a: 1 }, "a enum"],
  [{ type: "integer" }, "1.0000000000000000000", "1.0000000000000000001", "type"],
  [{ multipleOf: 0.01 }, "19.99", "19.990000001", "multipleOf"],
  [{ format: "int64" }, "9223372036854775807", "9223372036854775808", "format"],
  [{ uniqueItems: true }, "[9007199254740992,9007199254740993]", "[1,1.0]", "uniqueItems"],
  [{ maxLength: 2 }, '"😀😀"', '"😀😀😀"', "maxLength"],
  [{ format: "int32" }, "-2147483648", "2147483648", "format"],
  [{ const: 1, nullable: true }, "null", "2", "const"],
  [{ $recursiveAnchor: true, type: "array", items: { $recursiveRef: "#" } }, [[]], [[1]], "[0][0] type"],
  [{ propertyNames: { maxLength: 1 } }, { a: 1 }, { ab: 1 }, "ab maxLength"],
  [
    { properties: { id: { readOnly: true } }, anyOf: [{ required: ["id", "a"] }] },
    { a: 1 },
    {},
    "a required",
  ],
])("in OpenAPI, %j takes %j and refuses %j", async (schema, good, bad, code) => {
  const { codes } = await serveContract(taking(schema));
  expect([await codes(good), await codes(bad)]).toEqual(["", code]);
});

const list = { $id: "list", items: { $dynamicRef: "#item" }, $defs: { any: { $dynamicAnchor: "item" } } };
const tree = { $id: "tree", $recursiveAnchor: true, properties: { child: { $recursiveRef: "#" } } };
const DRAFT_4 = "http://json-schema.org/draft-04/schema#";
test.each([
  [
    { $ref: "list", $defs: { list, item: { $dynamicAnchor: "item", type: "null" } } },
    [null],
    [1],
    "[0] type",
  ],
  [{ type: "object", properties: { a: { $recursiveRef: "#" } } }, { a: {} }, { a: 1 }, "a type"],
  [
    { $recursiveAnchor: true, $ref: "tree", required: ["n"], $defs: { tree } },
    { n: 1, child: { n: 2 } },
    { n: 1, child: {} },
    "child.n required",
  ],
  [
    { $schema: DRAFT_4, items: { $ref: "#n" }, definitions: { a: { id: "#n", type: "null" } } },
    [null],
    [1],
    "[0] type",
  ],
  [
    { id: "https://s.example/all", items: { $ref: "n" }, definitions: { a: { id: "n", type: "null" } } },
    [null],
    [1],
    "[0] type",
  ],
  ['{"maximum":9007199254740992}', "9007199254740992", "9007199254740993", "maximum"],
  ['{"enum":[9007199254740993]}', "9007199254740993", "9007199254740992", "enum"],
  ['{"enum":[1.00000000000000000]}', "1", "1.00000000000000001", "enum"],
])("the bare schema %j takes %j and refuses %j", async (schema, good, bad, code) => {
  const { codes, notices } = await serveContract(schema);
  expect([await codes(good), await codes(bad), notices]).toEqual(["", code, []]);
});

test("siblings of $ref count only in the versions that say so", async () => {
  const [schema, schemas] = [{ ...ref("A"), maxItems: 1 }, { A: {} }];
  const draft7 = { $schema: "http://json-schema.org/draft-07/schema#", ...schema, components: { schemas } };
  for (const contract of [taking(schema, schemas, "3.0.3"), draft7]) {
    const { codes, notices } = await serveContract(contract);
    expect([await codes([1, 2]), notices.join()]).toEqual([
      "",
      expect.stringContaining('"maxItems" beside $ref'),
    ]);
  }
  expect(await (await serveContract(taking(schema, schemas))).codes([1, 2])).toBe("maxItems");
});

test.each([
  ["nullable", (annotations) => ({ allOf: [ref("U")], nullable: true, ...annotations })],
  ["nullable beside a $ref", (annotations) => ({ ...ref("U"), nullable: true, ...annotations })],
  [
    "an alternative to null",
    (annotations) => ({ anyOf: [{ ...ref("U"), ...annotations }, { type: "null" }] }),
  ],
])("annotations count under %s", async (_name, orNull) => {
  const properties = {
    owner: orNull({ readOnly: true }),
    needed: orNull({ "x-wirebin-message": "Mine" }),
    usual: orNull({ default: { n: 1 } }),
  };
  const schemas = {
    U: { type: "object", properties: { n: { type: "integer", "x-wirebin-message": "A number" } } },
  };
  const { app } = await serveContract(
    taking({ properties, required: ["owner", "needed"] }, schemas, "3.0.3"),
  );
  const outcome = async (sent) => {
    const { json } = await app.request("/check/a", { json: sent });
    return json.issues?.map(({ message }) => message) ?? json.checked.body;
  };
  const sent = [{ needed: null }, {}, { needed: 1 }, { needed: { n: "x" } }];
  expect(await Promise.all(sent.map(outcome))).toEqual([
    { needed: null, usual: { n: 1 } },
    ["Mine"],
    ["Mine"],
    ["A number"],
  ]);
});

test("a file in Windows-1252 is read, with a notice", async () => {
  const { codes, notices } = await serveContract(Buffer.from('{"const":"café"}', "latin1"));
  expect([await codes('"café"'), notices]).toEqual(["", [expect.stringContaining("Windows-1252")]]);
});
