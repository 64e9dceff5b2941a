import { Type } from "@sinclair/typebox";
import { expect, test, vi } from "vitest";
import { endpoint } from "./endpoint.ts";
import { testApp } from "./fixtures.ts";
import { json } from "./json-reply.ts";

const transform = (schema, decode, encode) => Type.Transform(schema).Decode(decode).Encode(encode);
const toDate = (seconds) => new Date(seconds * 1000);
const Time = transform(Type.Integer(), toDate, (date) => Math.floor(date / 1000));
const Cents = transform(
  Type.Integer(),
  (cents) => cents / 100,
  (amount) => Math.round(amount * 100),
);
const Tags = transform(
  Type.Array(Type.String()),
  (list) => new Set(list),
  (set) => [...set],
);
const Id = transform(Type.String(), Number, String);
const Named = transform(
  Type.Object({ full_name: Type.String() }),
  (sent) => ({ fullName: sent.full_name }),
  ({ fullName }) => ({ full_name: fullName.trim() }),
);
const Public = transform(
  Type.Object({ at: Time }),
  (sent) => sent,
  ({ at }) => ({ at }),
);
const Tree = Type.Recursive((self) => Type.Object({ at: Type.Optional(Time), kids: Type.Array(self) }));
const at = toDate(5);
const circle = { at, self: {} };
circle.self = circle;

const answer = (output, handle, options = { checkOutput: true }) =>
  testApp([{ name: "m", endpoints: [endpoint({ path: "/x", output, handle })] }], options).request("/x");

test.each([
  ["a field", Type.Object({ at: Time }), Object.freeze({ at }), { at: 5 }],
  ["the whole", Tags, new Set(["a"]), ["a"]],
  ["a type that stays", Type.Array(Cents), [19.99, 20], [1999, 2000]],
  ["a tuple", Type.Tuple([Time, Id]), [at, 1], [5, "1"]],
  ["a record", Type.Record(Type.String(), Tags), { a: new Set(["b"]) }, { a: ["b"] }],
  [
    "an intersection",
    Type.Intersect([Type.Object({ a: Time }), Type.Object({ b: Id })]),
    { a: at, b: 1 },
    { a: 5, b: "1" },
  ],
  ["a nullable", Type.Array(Type.Union([Id, Type.Null()])), [1, null], ["1", null]],
  ["a union", Type.Union([Type.Object({ a: Id }), Type.Object({ at: Time })]), { at }, { at: 5 }],
  ["a tree", Tree, { kids: [{ at, kids: [] }] }, { kids: [{ at: 5, kids: [] }] }],
  ["a model with toJSON", Type.Object({ at: Time }), { toJSON: () => ({ at }) }, { at: 5 }],
  ["a renaming", Named, { fullName: "a" }, { full_name: "a" }],
  ["a transform that drops fields", Public, { at: 5, password: "p" }, { at: 5 }],
  ["a transform that ends a circle", Public, circle, { at: 5 }],
  [
    "what is encoded already",
    Type.Tuple([Time, Tags, Named]),
    [5, ["a"], { full_name: "a" }],
    [5, ["a"], { full_name: "a" }],
  ],
  ["what is encoded in part", Type.Array(Time), [at, 6], [5, 6]],
])("output encodes %s, returned or in json()", async (_name, output, value, sent) => {
  expect((await answer(output, () => value)).json).toEqual(sent);
  expect(await answer(output, () => json(value, { status: 201, headers: { a: "b" } }))).toMatchObject({
    status: 201,
    headers: { a: "b" },
    text: `${JSON.stringify(sent)}\n`,
  });
});

test("an error reply is not encoded, nor a body that the handler has replaced", async () => {
  expect((await answer(Cents, () => json(1, { status: 404 }))).json).toBe(1);
  expect((await answer(Cents, () => ({ ...json(1), body: "7" }))).json).toBe(7);
});

test("checkOutput judges the encoded form", async () => {
  const Broken = transform(Type.Integer(), toDate, () => "never");
  expect((await answer(Type.Object({ at: Broken }), () => ({ at }))).json.issues).toMatchObject([
    { path: "at", message: expect.stringContaining('"never"') },
  ]);
});

test("when Encode fails, the fields that it would have dropped are not sent", async () => {
  const onError = vi.fn();
  const { status } = await answer(Named, () => ({ full_name: "a", password: "p" }), { onError });
  expect([status, onError.mock.calls.length]).toEqual([500, 1]);
});

test("parts that only document are left alone", async () => {
  const output = Type.Object({
    at: Time,
    a: Type.Ref("Elsewhere"),
    b: Type.Union([Type.Unsafe({}), Type.Null()]),
  });
  expect((await answer(output, () => ({ at, a: 1, b: 2 }), {})).json).toEqual({ at: 5, a: 1, b: 2 });
});

test("a recursive union encodes each value once for each alternative", async () => {
  const encode = vi.fn((date) => date / 1000);
  const node = (op, self) =>
    Type.Object({
      op: Type.Literal(op),
      at: transform(Type.Integer(), toDate, encode),
      next: Type.Optional(self),
    });
  const Chain = Type.Recursive((self) => Type.Union([node("a", self), node("b", self)]));
  const chain = Array.from({ length: 12 }).reduce((next) => ({ op: "b", at, next }), undefined);
  expect((await answer(Chain, () => chain)).status).toBe(200);
  expect(encode).toHaveBeenCalledTimes(24);
});
