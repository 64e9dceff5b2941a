import { parseJson, toJsonData } from "@wirebin/input";
import { expect, test } from "vitest";
import { Documents } from "../load/documents.ts";
import { Notices } from "../load/notices.ts";
import { Linker } from "./linker.ts";
import { problemsOf } from "./problems.ts";
import { Validator } from "./validator.ts";

const textOf = (value) => (typeof value === "string" ? value : JSON.stringify(value));
function load(root, version = undefined, encoding = "utf8") {
  const documents = new Documents(() => Buffer.from(textOf(root), encoding));
  const notices = new Notices();
  const linker = new Linker(documents, notices, version);
  const schema = linker.link(documents.root("c.json"));
  const validator = new Validator(linker);
  const codes = (json) => {
    const sent = parseJson(textOf(json));
    return problemsOf(toJsonData(sent), schema, validator, false, sent)
      .map(({ code }) => code)
      .join();
  };
  return {
    codes,
    notices: notices
      .list()
      .map(({ text }) => text)
      .join(),
  };
}
const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
const discriminator = { propertyName: "kind", mapping: { hound: "Dog" } };
const Cat = { properties: { lives: { type: "integer" } } };
const Dog = { required: ["bark"] };
const oneOf = [ref("Cat"), ref("Dog")];
const children = { Cat: { allOf: [ref("Pet"), Cat] }, Dog: { allOf: [ref("Pet"), Dog] } };

test.each([
  ["alternatives", { Pet: { oneOf, discriminator }, Cat, Dog }],
  ["subtypes", { Pet: { discriminator }, ...children }],
  ["alternatives that extend their parent", { Pet: { oneOf, discriminator }, ...children }],
])("a discriminator chooses among %s", (_name, schemas) => {
  const { codes } = load({ ...ref("Pet"), components: { schemas } }, "3.1");
  const sent = [
    { kind: "Cat", lives: 9, bark: 1 },
    { kind: "Cat", lives: "x", bark: 1 },
    { kind: "hound" },
    { kind: "Fox" },
    {},
  ];
  expect(sent.map(codes)).toEqual(["", "type", "required", "enum", "required"]);
});

test("defaultMapping takes unknown and missing values", () => {
  const root = {
    oneOf,
    discriminator: { propertyName: "kind", defaultMapping: "Cat" },
    components: { schemas: { Cat, Dog } },
  };
  expect([{}, { kind: "Fox", lives: "x" }].map(load(root, "3.1").codes)).toEqual(["", "type"]);
});

const list = { $id: "list", items: { $dynamicRef: "#item" }, $defs: { any: { $dynamicAnchor: "item" } } };
test.each([
  [
    { allOf: [{ properties: { id: { readOnly: true } } }, { required: ["id", "a"] }] },
    { a: 1 },
    { id: 1 },
    "required",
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
    "unevaluatedProperties",
  ],
  [{ $ref: "list", $defs: { list, item: { $dynamicAnchor: "item", type: "null" } } }, [null], [1], "type"],
  [{ properties: { a: { enum: [] } } }, {}, { a: 1 }, "enum"],
  ['{"maximum":9007199254740992}', "9007199254740992", "9007199254740993", "maximum"],
  ['{"enum":[9007199254740993]}', "9007199254740993", "9007199254740992", "enum"],
  [{ type: "integer" }, "1.0000000000000000000", "1.0000000000000000001", "type"],
  [{ multipleOf: 0.01 }, "19.99", "19.990000001", "multipleOf"],
  [{ format: "int64" }, "9223372036854775807", "9223372036854775808", "format"],
  [{ uniqueItems: true }, "[9007199254740992,9007199254740993]", "[1,1.0]", "uniqueItems"],
])("%j takes %j and refuses %j", (schema, good, bad, code) => {
  expect([good, bad].map(load(schema, "3.1").codes)).toEqual(["", code]);
});

test("siblings of $ref count only in the versions that say so", () => {
  const schema = { ...ref("A"), maxItems: 1, components: { schemas: { A: {} } } };
  for (const { codes, notices } of [
    load(schema, "3.0"),
    load({ $schema: "http://json-schema.org/draft-07/schema#", ...schema }),
  ]) {
    expect([codes([1, 2]), notices]).toEqual(["", expect.stringContaining('"maxItems" beside $ref')]);
  }
  expect(load(schema, "3.1").codes([1, 2])).toBe("maxItems");
});

test("a pattern with no translation is announced", () => {
  const { codes, notices } = load({ pattern: "^a++\\h$" });
  expect([codes('"b"'), notices]).toEqual(["", expect.stringContaining("no translation")]);
});

test("a file in Windows-1252 is read, with a notice", () => {
  const { codes, notices } = load({ const: "café" }, undefined, "latin1");
  expect([codes('"café"'), notices]).toEqual(["", expect.stringContaining("Windows-1252")]);
});
