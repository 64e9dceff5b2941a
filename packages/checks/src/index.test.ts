import { testApp } from "@wirebin/kit/fixtures";
import { describe, expect, test } from "vitest";
import { checksModule } from "./index.ts";

async function load(contract, { files = {}, ...options } = {}) {
  const all = { "dir/c.json": contract, ...files };
  const read = (path) => {
    if (!(path in all)) throw new Error("no such file");
    return Buffer.from(typeof all[path] === "string" ? all[path] : JSON.stringify(all[path]));
  };
  const { module, notices } = await checksModule({
    file: "dir/c.json",
    read,
    secrets: new Map(),
    rejectStatus: 422,
    errors: "flat",
    ...options,
  });
  return { app: testApp([module]), notices: notices.map(({ text }) => text) };
}
const api = (operation, more = {}) => ({ openapi: "3.0.3", paths: { "/a": { post: operation } }, ...more });
const taking = (schema, more) => api({ requestBody: { content: { "application/json": { schema } } } }, more);
const object = (properties, more) => ({ type: "object", properties, ...more });
const outcome = ({ json }) =>
  json.issues?.map(({ path, message }) => `${path} ${message}`.trim()) ?? json.checked?.body ?? json;
const check = async (contract, json, options) =>
  outcome(await (await load(contract, options)).app.request("/check/a", { json }));

describe("alternatives", () => {
  const kind = (name, properties) =>
    object({ kind: { const: name }, ...properties }, { required: ["kind", ...Object.keys(properties)] });
  const pet = {
    oneOf: [
      kind("cat", { lives: { type: "integer" } }),
      kind("dog", { bark: { type: "string" }, age: { minimum: 0 } }),
    ],
  };

  test.each([
    [pet, { kind: "dog", age: -1 }, ["bark is required", "age must be >= 0, got -1"]],
    [
      { oneOf: [object({ kind: { enum: ["a", "b"] } }), ...pet.oneOf.slice(0, 1)] },
      { kind: "cat" },
      ["lives is required"],
    ],
    [{ oneOf: [{ items: { type: "string" } }, { items: { required: ["a"] } }] }, [{}], ["[0].a is required"]],
    [pet, { kind: "fox" }, ['kind must be one of "cat", "dog", got "fox"']],
    [{ anyOf: [{ type: "string" }, { type: "null" }] }, 1, ["must be string or null, got 1"]],
    [
      { oneOf: [{ minimum: 0 }, { type: "string" }, { maximum: 5 }] },
      1,
      ["must match just one alternative, but matches numbers 1 and 3"],
    ],
    [
      { anyOf: [{ required: ["a"] }, { required: ["b"] }] },
      {},
      ["a is required", "matches none of its alternatives; in the next closest, b is required"],
    ],
    [
      object(
        { a: { type: "string" }, pets: { items: { anyOf: [{ type: "null" }, { $ref: "#/$defs/pet" }] } } },
        { $defs: { pet } },
      ),
      { a: 1, pets: [null, { kind: "cat", lives: "9" }] },
      ["a must be string, got 1", 'pets[1].lives must be integer, got "9"'],
    ],
  ])("the cause is not buried: %#", async (schema, sent, expected) => {
    expect(await check(schema, sent)).toEqual(expected);
  });

  test("many faults deep inside do not outweigh a wrong outer shape", async () => {
    const oneOf = [{ required: ["other"] }, object({ inner: { required: ["a", "b"] } })];
    expect(await check({ oneOf }, { inner: {} })).toEqual(["inner.a is required", "inner.b is required"]);
  });

  test("a discriminator chooses whose issues are shown", async () => {
    const schemas = { A: { required: ["a"] }, B: { required: ["b", "c"] } };
    const oneOf = ["A", "B"].map((name) => ({ $ref: `#/components/schemas/${name}` }));
    const contract = taking(
      { oneOf, discriminator: { propertyName: "t", mapping: { bee: oneOf[1].$ref } } },
      { components: { schemas } },
    );
    expect(await check(contract, { t: "bee" })).toEqual(["b is required", "c is required"]);
  });

  test("pipes and defaults come from the alternative that matched", async () => {
    const option = (name, fallback) =>
      object(
        { k: { const: name, "x-wirebin-pipe": ["lowercase"] }, d: { default: fallback } },
        { additionalProperties: false },
      );
    expect(await check({ oneOf: [option("a", 1), option("b", 2)] }, { k: "B" })).toEqual({ k: "b", d: 2 });
  });
});

test.each([
  [
    "3.0's nullable",
    taking(
      object({
        a: { nullable: true, allOf: [{ type: "string" }] },
        b: { nullable: true, type: "string", enum: ["x"] },
      }),
    ),
    { a: null, b: null },
    { a: null, b: null },
  ],
  ["3.0's exclusive bound", taking({ minimum: 1, exclusiveMinimum: true }), 1, ["must be > 1, got 1"]],
  ["a read-only property", taking(object({ id: { readOnly: true } }, { required: ["id"] })), {}, {}],
  [
    "draft 7's tuple",
    { items: [{ type: "string" }], additionalItems: false },
    ["a", 1],
    ["must have at most 1 items"],
  ],
  ["a price", { multipleOf: 0.01 }, 19.99, 19.99],
  ["a loose pattern", { pattern: "^a\\_$" }, "a_", "a_"],
  ["an inherited name", { required: ["constructor"] }, {}, ["constructor is required"]],
  ["a required default", object({ a: { default: 1 } }, { required: ["a"] }), {}, ["a is required"]],
  ["a recursive default", object({ a: { $ref: "#", default: {} } }), {}, { a: {} }],
  [
    "an anchor",
    { items: { $ref: "#n" }, $defs: { x: { $anchor: "n", type: "null" } } },
    [1],
    ["[0] must be null, got 1"],
  ],
  [
    "unique objects",
    { uniqueItems: true },
    [
      { a: 1, b: 2 },
      { b: 2, a: 1 },
    ],
    ["must not have the same item twice"],
  ],
  ["an odd name", { additionalProperties: false }, { "a.b": 1 }, ['["a.b"] is not allowed']],
  [
    "a message beside a $ref",
    object({ a: { $ref: "#/$defs/n", "x-wirebin-message": "Mine" } }, { $defs: { n: { type: "null" } } }),
    { a: 1 },
    ["a Mine"],
  ],
  [
    "a message for a missing property",
    object({ a: { "x-wirebin-message": { required: "Say a" } } }, { required: ["a"] }),
    {},
    ["a Say a"],
  ],
])("%s", async (_name, contract, sent, expected) => {
  expect(await check(contract, sent)).toEqual(expected);
});

test("references reach files beside it, and go on from there", async () => {
  const files = { "dir/sub/a.yaml": "A: {items: {$ref: '../b.json'}}", "dir/b.json": { type: "null" } };
  expect(await check({ $ref: "./sub/a.yaml#/A" }, [1], { files })).toEqual(["[0] must be null, got 1"]);
});

test.each([
  [{ in: "query", schema: { type: "array", items: { type: "integer" } } }, "p=1,2&p=3", [1, 2, 3]],
  [{ in: "query", schema: { type: "array", items: { type: "string" } } }, "p=a,b", ["a,b"]],
  [{ in: "query", style: "pipeDelimited", schema: { type: "array" } }, "p=a|b", ["a", "b"]],
  [{ in: "query", style: "spaceDelimited", schema: { type: "array" } }, "p=a%20b", ["a", "b"]],
  [{ in: "query", schema: object({ a: { type: "boolean" } }) }, "a=true&z=1", { a: true }],
  [{ in: "query", explode: false, schema: object({ a: { type: "number" } }) }, "p=a,1.5", { a: 1.5 }],
  [
    {
      in: "query",
      style: "deepObject",
      schema: object({ a: { type: "array", items: { type: "integer" } } }),
    },
    "p[a][]=1&p[b][0]=x",
    { a: [1], b: ["x"] },
  ],
  [
    { in: "query", content: { "application/json": { schema: { type: "object" } } } },
    "p=%7B%22a%22:1%7D",
    { a: 1 },
  ],
  [{ in: "query", schema: { oneOf: [{ type: "integer", minimum: 9 }, { type: "string" }] } }, "p=1", "1"],
  [{ in: "query", schema: { type: "string" } }, "p=007", "007"],
  [{ in: "query", schema: { enum: [1, 2] } }, "p=2", 2],
])("parameter %j from %s", async (parameter, query, expected) => {
  const { app } = await load(api({ parameters: [{ name: "p", ...parameter }] }));
  expect((await app.request(`/check/a?${query}`, { method: "POST" })).json.checked.query).toEqual({
    p: expected,
  });
});

test("the most literal path wins, and a segment may have several parameters", async () => {
  const get = (operationId, ...names) => ({
    get: { operationId, parameters: names.map((name) => ({ name, in: "path" })) },
  });
  const { app } = await load({
    openapi: "3.1.0",
    paths: { "/f/{id}": get("id", "id"), "/f/{a}.{b}": get("typed", "a", "b"), "/f/new": get("new") },
  });
  const found = await Promise.all(
    ["new", "x.y.z", "a%2Fb"].map(async (last) => (await app.request(`/check/f/${last}`)).json.checked),
  );
  expect(found).toMatchObject([
    { operation: "new" },
    { path: { a: "x.y", b: "z" } },
    { path: { id: "a/b" } },
  ]);
});

test("issues are capped, and the last says so", async () => {
  const issues = await check(
    { items: { $ref: "#/$defs/n" }, $defs: { n: { type: "null" } } },
    Array(100_000).fill(0),
  );
  expect([issues.length, issues.at(-1)]).toEqual([100, "there are more issues than the 99 listed"]);
});

test("nested errors follow the data", async () => {
  const schema = object(
    { items: { items: { required: ["price"] } }, tags: { items: { type: "string" } } },
    { maxProperties: 1 },
  );
  expect(await check(schema, { items: [{ price: 1 }, {}], tags: ["a", 1] }, { errors: "nested" })).toEqual({
    non_field_errors: ["must have at most 1 properties"],
    items: [{}, { price: ["is required"] }],
    tags: { 1: ["must be string, got 1"] },
  });
});

test("what is not enforced is named", async () => {
  const parameters = [
    { name: "p", in: "query", style: "matrix", requried: true },
    { name: "q", in: "query", schema: { format: "isbn", minlength: 1, "x-own": 1 } },
  ];
  const { notices } = await load(
    api(
      { parameters, security: [{ d: [] }] },
      { components: { securitySchemes: { d: { type: "http", scheme: "digest" } } } },
    ),
  );
  expect(notices.map((notice) => /"(\w+)"/.exec(notice)[1])).toEqual([
    "requried",
    "matrix",
    "minlength",
    "isbn",
    "d",
  ]);
  expect(notices[2]).toBe('keyword "minlength" (dir/c.json#/paths/~1a/post/parameters/1/schema/minlength)');
});

test.each([
  ['{\n"a" 1}', "dir/c.json: Invalid JSON at line 2, column 5"],
  [{ swagger: "1.2" }, "#/openapi: expected 3.0.x, 3.1.x, 3.2.x or Swagger 2.0, got Swagger 1.2"],
])("a broken contract: %j", async (contract, message) => {
  await expect(load(contract)).rejects.toThrow(message);
});

describe("a key as a scheme's secret", () => {
  const key = '{"kty":"oct","k":"c2VjcmV0"}';
  const guarded = (scheme) =>
    load(api({ security: [{ s: [] }] }, { components: { securitySchemes: { s: scheme } } }), {
      secrets: new Map([["s", key]]),
    });

  test("is not itself a bearer token", async () => {
    const { app } = await guarded({ type: "http", scheme: "bearer" });
    const answer = await app.request("/check/a", {
      method: "POST",
      headers: { authorization: `Bearer ${key}` },
    });
    expect(outcome(answer)).toEqual([expect.stringContaining("is not a valid JWT")]);
  });

  test("is not an API key", async () => {
    await expect(guarded({ type: "apiKey", in: "header", name: "k" })).rejects.toThrow("takes no JWT");
  });
});

test("an issue quotes no secret", async () => {
  const long = (more) => ({ type: "string", minLength: 9, ...more });
  const parameter = (name, place) => ({ name, in: place, schema: long() });
  const schema = object({
    a: long({ format: "password" }),
    b: { writeOnly: true, items: long() },
    client_secret: long(),
    author: long(),
  });
  const operation = {
    parameters: [parameter("id", "cookie"), parameter("X-Auth-Token", "header"), parameter("k", "query")],
    requestBody: { content: { "application/json": { schema } } },
    security: [{ own: [] }],
  };
  const { app } = await load(
    api(operation, { components: { securitySchemes: { own: { type: "apiKey", in: "query", name: "k" } } } }),
  );
  const json = { a: "s", b: ["s"], client_secret: "s", author: "s" };
  const issues = outcome(
    await app.request("/check/a?k=s", { json, headers: { cookie: "id=s", "x-auth-token": "s" } }),
  );
  expect(issues).toHaveLength(7);
  expect(issues.filter((each) => each.includes("got"))).toEqual([
    'author must have at least 9 characters, got "s"',
  ]);
});
