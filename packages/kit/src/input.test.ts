import { Type } from "@sinclair/typebox";
import { json } from "@wirebin/core";
import { describe, expect, expectTypeOf, test } from "vitest";
import { endpoint } from "./endpoint.ts";
import { testApp } from "./fixtures.ts";

const appWith = (spec, module = {}, options = {}) => {
  const echo = endpoint({
    method: "POST",
    path: "/a",
    handle: ({ request: _, ...parts }) => json(parts),
    ...spec,
  });
  return testApp([{ name: "m", endpoints: [echo], ...module }], options);
};
const send = async (spec, sent, target = "/a") => {
  const { json } = await appWith(spec).request(target, { method: "POST", ...sent });
  return json.issues?.map(({ path, message }) => `${path} ${message}`) ?? json;
};
const typed = (type, body) => ({ headers: { "content-type": `application/${type}` }, body });
const nullable = (schema) => Type.Union([schema, Type.Null()]);
const Big = Type.Transform(Type.String()).Decode(BigInt).Encode(String);

test("awaits a pipe", async () => {
  const spec = {
    input: { body: Type.Object({ n: Type.Optional(Type.Integer()) }) },
    pipes: [async (value) => value],
  };
  expect(await send(spec, { json: { n: "x" } })).toEqual(['n expected integer, got "x"']);
});

test("applies a schema's pipes in lists, unions, tuples and recursion", async () => {
  const trim = { "x-wirebin-pipe": ["trim"] };
  const text = Type.String(trim);
  const body = Type.Recursive((self) =>
    Type.Object({ a: nullable(text), b: Type.Tuple([text]), c: Type.Optional(self) }),
  );
  const input = { query: Type.Object({ n: Type.Array(Type.Integer(trim)) }), body };
  expect(
    await send({ input }, { json: { a: null, b: [" x"], c: { a: " y", b: ["z "] } } }, "/a?n=1,%202"),
  ).toEqual({
    query: { n: [1, 2] },
    body: { a: null, b: ["x"], c: { a: "y", b: ["z"] } },
  });
});

test("uses a schema's messages", async () => {
  const own = Type.String({ minLength: 2, "x-wirebin-message": { minLength: "short", required: "needed" } });
  const body = Type.Object({ a: own, b: own, c: nullable(own), d: own });
  expect(await send({ input: { body } }, { json: { b: "x", c: "x", d: 1 } })).toEqual([
    "a needed",
    "b short",
    "c short",
    "d expected string, got 1",
  ]);
});

test("decodes a transform, and makes an issue of its error", async () => {
  const spec = { input: { body: Type.Object({ pin: Big }) }, handle: ({ body }) => json(typeof body.pin) };
  expect(await send(spec, { json: { pin: "1" } })).toBe("bigint");
  expect(await send(spec, { json: { pin: "hunter2" } })).toEqual(["pin is not valid"]);
});

test("quotes no secret", async () => {
  const int = Type.Integer();
  const input = {
    headers: Type.Object({ "X-Api-Key": int }),
    cookies: Type.Object({ id: int }),
    body: Type.Object({
      newPassword: int,
      a: Type.Array(int, { writeOnly: true }),
      b: nullable(Type.Integer({ format: "password" })),
      shipping: int,
    }),
  };
  const issues = await send(
    { input },
    {
      headers: { "x-api-key": "s", cookie: "id=s" },
      json: { newPassword: "s", a: ["s"], b: "s", shipping: "s" },
    },
  );
  expect(issues).toHaveLength(6);
  expect(issues.filter((each) => each.includes("got"))).toEqual(['shipping expected integer, got "s"']);
});

test("judges numbers by their digits and text by its characters, also to choose in a union", async () => {
  const cents = Type.Transform(Type.Number({ multipleOf: 0.01 }))
    .Decode((price) => Math.round(price * 100))
    .Encode((count) => count / 100);
  const item = Type.Object({
    price: cents,
    name: Type.String({ maxLength: 2 }),
    n: Type.Integer({ default: 1 }),
  });
  const input = { body: nullable(item) };
  expect(await send({ input }, { json: { price: 19.99, name: "😀😀" } })).toEqual({
    body: { price: 1999, name: "😀😀", n: 1 },
  });
  expect(
    await send({ input: { body: Type.Integer({ maximum: 2 ** 53 }) } }, typed("json", "9007199254740993")),
  ).toHaveLength(1);
});

test("fills in defaults as TypeBox defines them", async () => {
  const body = Type.Object({
    made: Type.Integer({ default: () => 7 }),
    outer: Type.Object({ inner: Type.String({ default: "a" }) }, { default: {} }),
    merged: Type.Record(Type.String(), Type.Integer(), { default: { x: 1, y: 1 } }),
    pair: Type.Tuple([Type.Null(), Type.Integer({ default: 2 })]),
  });
  expect(await send({ input: { body } }, { json: { merged: { y: 2 }, pair: [null] } })).toEqual({
    body: { made: 7, outer: { inner: "a" }, merged: { x: 1, y: 2 }, pair: [null, 2] },
  });
});

test("takes a recursive union in linear time, whatever else is asked of it", async () => {
  const text = (op) => Type.Literal(op, { "x-wirebin-pipe": ["trim"], default: op });
  const leaf = Type.Transform(Type.Integer()).Decode(String).Encode(Number);
  const body = Type.Recursive((self) =>
    Type.Union([
      ...["and", "or", "not"].map((op) => Type.Object({ args: Type.Array(self), op: text(op) })),
      leaf,
    ]),
  );
  const nested = (last) => Array.from({ length: 45 }).reduce((inner) => ({ args: [inner], op: "not" }), last);
  const spec = { input: { body }, validation: { dropUnknown: true, emptyAsNull: true } };
  expect(await send(spec, { json: nested(1) })).toEqual({ body: nested("1") });
  expect(await send(spec, { json: nested("x") })).toEqual([" matches none of its 4 alternatives"]);
});

test("a query or headers may be an intersection or a record", async () => {
  const query = Type.Intersect([
    Type.Object({ page: Type.Integer({ default: 1 }) }),
    Type.Object({ ids: Type.Array(Type.Integer()) }),
  ]);
  const headers = Type.Record(Type.TemplateLiteral(`x-n-$\{string}`), Type.Integer());
  expect(
    await send({ input: { query, headers } }, { headers: { "x-n-a": "1", other: "2" } }, "/a?ids=1,2"),
  ).toEqual({
    query: { page: 1, ids: [1, 2] },
    headers: { "x-n-a": 1 },
  });
  const input = { query: Type.Record(Type.String(), Type.Boolean()) };
  expect(await send({ input }, {}, "/a?a=true")).toEqual({ query: { a: true } });
  expect(await send({ input }, {}, "/a?a=1")).toEqual(['a expected boolean, got "1"']);
});

describe.each(["form", "body"])("a multipart form under %s", (part) => {
  const file = Type.Object({ filename: Type.String() });
  test.each([
    ["a list", Type.Array(Type.String()), "", '["a,b","c"]', ["a,b", "c"]],
    ["an object", Type.Object({ n: Type.Integer() }), '; filename="blob"', '{"n":1}', { n: 1 }],
    ["a string", Type.String(), "", '{"n":1}', '{"n":1}'],
    ["a string, though it is no JSON", Type.String(), "", "hello", "hello"],
    ["a file", file, '; filename="a.json"', '{"n":1}', expect.objectContaining({ filename: "a.json" })],
  ])("reads a JSON part as %s if the schema says so", async (_name, a, more, text, expected) => {
    const body = `--b\r\nContent-Disposition: form-data; name="a"${more}\r\nContent-Type: application/json\r\n\r\n${text}\r\n--b--\r\n`;
    const spec = { input: { [part]: Type.Object({ a }) }, validation: { formats: ["form"] } };
    const headers = { "content-type": "multipart/form-data; boundary=b" };
    expect(await send(spec, { headers, body })).toEqual({ [part]: { a: expected } });
  });
});

describe("formats", () => {
  const input = { body: Type.Object({ n: Type.Integer() }) };
  test.each([
    ["form", "x-www-form-urlencoded", "n=1"],
    ["yaml", "yaml", "n: 1"],
    ["toml", "toml", "n = 1"],
    ["xml", "xml", "<a><n>1</n></a>"],
    ["msgpack", "msgpack", Uint8Array.of(0x81, 0xa1, 0x6e, 1)],
    ["cbor", "cbor", Uint8Array.of(0xa1, 0x61, 0x6e, 1)],
    [
      { proto: 'syntax = "proto3"; message A { int32 n = 1; }', message: "A" },
      "x-protobuf",
      Uint8Array.of(8, 1),
    ],
  ])("reads %j only if asked to", async (format, type, body) => {
    expect(await send({ input, validation: { formats: [format] } }, typed(type, body))).toEqual({
      body: { n: 1 },
    });
    expect((await appWith({ input }).request("/a", typed(type, body))).status).toBe(415);
  });

  test("keeps a file's bytes", async () => {
    const spec = {
      input: { body: Type.Object({ f: Type.Object({ bytes: Type.Uint8Array() }) }) },
      validation: { formats: ["form"], emptyAsNull: true },
      handle: ({ body }) => json([...body.f.bytes]),
    };
    const body = '--b\r\nContent-Disposition: form-data; name="f"; filename="f"\r\n\r\nA\r\n--b--\r\n';
    expect(
      await send(spec, { headers: { "content-type": "multipart/form-data; boundary=b" }, body }),
    ).toEqual([65]);
  });
});

test("merges options, and leaves a malformed body a 400", async () => {
  const app = appWith(
    { input: { body: Type.Object({ a: Type.String() }) }, validation: { status: 422 } },
    { validation: { status: 409, errors: "nested" } },
  );
  expect(await app.request("/a", { json: {} })).toMatchObject({ status: 422, json: { a: ["is required"] } });
  expect((await app.request("/a", typed("json", "{"))).status).toBe(400);
});

test("drops unknown fields and reads empty as null", async () => {
  const a = Type.Object({ a: Type.String() }, { additionalProperties: false });
  const body = Type.Object({
    list: Type.Array(Type.Union([a, Type.Object({ a: Type.String(), b: nullable(Type.String()) })])),
    any: Type.Unknown(),
  });
  const spec = {
    input: { body, query: Type.Object({ n: nullable(Type.Integer()) }) },
    validation: { dropUnknown: true, emptyAsNull: true },
  };
  expect(
    await send(
      spec,
      {
        json: {
          x: 1,
          any: { x: 1 },
          list: [
            { a: "", x: 1 },
            { a: "", b: "" },
          ],
        },
      },
      "/a?n=&x=1",
    ),
  ).toEqual({
    query: { n: null },
    body: { any: { x: 1 }, list: [{ a: "" }, { a: "", b: null }] },
  });
});

describe("rules", () => {
  const input = { body: Type.Object({ a: Big, b: Type.Integer() }) };
  test("run on a valid, decoded field beside an invalid one, and on a part last", async () => {
    const rules = {
      "body.a": async (a) => (a === 1n ? "taken" : undefined),
      "body.b": () => undefined,
      body: () => ({ b: "clash" }),
    };
    expect(await send({ input, rules }, { json: { a: "1" } })).toEqual(["b is required", "a taken"]);
    expect(await send({ input, rules }, { json: { a: "2", b: 1 } })).toEqual(["b clash"]);
  });

  test("must not answer with a boolean", async () => {
    const reply = await appWith({ input, rules: { body: () => false } }).request("/a", {
      json: { a: "1", b: 1 },
    });
    expect(reply.status).toBe(500);
  });
});

test("hands over manual input as it was sent", async () => {
  const manual = endpoint({
    method: "POST",
    path: "/a",
    input: { manual: true, body: Type.Object({ n: Type.Integer(), d: Type.Integer({ default: 2 }) }) },
    async handle({ body, validate }) {
      const issues = await validate().catch((error) => error.issues.length);
      const fixed = await validate({ body: { n: 1 } });
      expectTypeOf(body).toBeUnknown();
      expectTypeOf(fixed.body.n).toBeNumber();
      return json({ body, count: issues, fixed });
    },
  });
  expect(await send(manual, { json: { n: "x" } })).toEqual({
    body: { n: "x" },
    count: 1,
    fixed: { body: { n: 1, d: 2 } },
  });
});

test.each([
  [{ validation: { status: 200 } }, "validation.status: expected 400 to 499, got 200"],
  [{ validation: { strip: true } }, "validation.strip: no such option"],
  [{ validation: { formats: ["csv"] } }, 'got "csv"'],
  [{ validation: { formats: [{ proto: "a.proto", message: "A" }] } }, "the text of a .proto file"],
  [{ input: { json: Type.Object({}) } }, 'got "json"'],
  [{ input: { query: Type.String() } }, "input.query: expected a Type.Object"],
  [
    { input: { body: Type.Object({ a: Type.String({ "x-wirebin-pipe": ["trm"] }) }) } },
    "input.body.a: x-wirebin-pipe",
  ],
  [{ input: { body: Type.String({ "x-wirebin-message": 1 }) } }, "x-wirebin-message: expected a text"],
  [{ input: { body: Type.Ref("A") } }, 'refers to "A"'],
  [{ rules: { body: () => undefined } }, 'the input has no part "body"'],
  [{ input: { body: Type.Object({}) }, rules: { "body.a": () => undefined } }, 'input.body has no field "a"'],
])("refuses a wrong declaration at start-up: %#", (spec, message) => {
  expect(() => appWith(spec)).toThrow(message);
});

test("takes the app's options as the first level", async () => {
  const app = appWith({ input: { body: Type.String() } }, {}, { validation: { status: 422 } });
  expect((await app.request("/a", { json: 1 })).status).toBe(422);
});
