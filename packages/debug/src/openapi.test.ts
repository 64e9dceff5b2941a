import { Type } from "@sinclair/typebox";
import { expect, test } from "vitest";
import { openApiDocument } from "./openapi.ts";

function parametersOf(path, input) {
  const validation = { status: 400, errors: "flat", formats: ["json"] };
  const listing = { module: "m", methods: ["GET"], path, inputs: [input], endpoint: {}, validation };
  const [item] = Object.values(JSON.parse(JSON.stringify(openApiDocument([listing], "1"))).paths);
  return item.get.parameters;
}

const Counts = Type.Record(Type.String(), Type.Integer());
const integer = { type: "integer" };

test("an intersection has a parameter for each field, also under a transform", () => {
  const both = Type.Intersect([
    Type.Object({ a: Type.Optional(Type.Integer()), b: Type.Integer({ default: 1 }) }),
    Type.Intersect([Type.Object({ a: Type.Integer({ minimum: 1 }) }), Counts]),
  ]);
  const query = Type.Transform(both).Decode(String).Encode(Object);
  expect(parametersOf("/x", { query })).toEqual([
    { name: "a", in: "query", required: true, schema: { allOf: [integer, { ...integer, minimum: 1 }] } },
    { name: "b", in: "query", required: false, schema: { ...integer, default: 1 } },
    expect.objectContaining({ name: "*", in: "query" }),
  ]);
});

test("a record is an exploded object, and gives path parameters their type", () => {
  const schema = { type: "object", patternProperties: { "^(.*)$": integer } };
  expect(parametersOf("/:id", { params: Counts, query: Counts, headers: Counts })).toEqual([
    { name: "id", in: "path", required: true, schema: integer },
    { name: "*", in: "query", required: false, style: "form", explode: true, schema },
  ]);
});

test("the rest of a path has the schema of *", () => {
  const params = Type.Object({ "*": Type.String({ maxLength: 9 }) });
  expect(parametersOf("/x/*", { params })).toMatchObject([{ name: "rest", schema: { maxLength: 9 } }]);
});
