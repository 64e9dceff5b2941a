import { Type } from "@sinclair/typebox";
import { expect, test } from "vitest";
import { schemaIssues } from "./schema-issues.ts";

const orNull = (schema) => Type.Union([schema, Type.Null()]);
test.each([
  [orNull(Type.String()), {}, "expected string or null, got an object"],
  [orNull(Type.Object({ n: Type.Integer() })), { n: "x" }, "n: expected integer"],
  [orNull(Type.Integer({ minimum: 1 })), 0, "expected integer to be greater or equal to 1, got 0"],
  [
    Type.Union([Type.Object({ a: Type.Null() }), Type.Object({ b: Type.Null() })]),
    {},
    "matches none of its 2 alternatives",
  ],
])("a union says what it expected: %#", (schema, value, message) => {
  expect(schemaIssues(schema, value, "body")).toMatchObject([{ message }]);
});
