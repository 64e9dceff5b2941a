import { join } from "node:path";
import { expect, test } from "vitest";
import { multipart } from "./support/client.ts";
import { scratch } from "./support/peers.ts";
import { sampled } from "./support/suite.ts";

const [JSON_TYPE, FORM, PARTS] = [
  "application/json",
  "application/x-www-form-urlencoded",
  "multipart/form-data",
];
const object = (properties, more) => ({ type: "object", properties, ...more });
const list = (items) => ({ type: "array", items });
const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
const [INTEGER, STRING] = [{ type: "integer" }, { type: "string" }];
const taking = (schema, type = JSON_TYPE) => ({ post: { requestBody: { content: { [type]: { schema } } } } });
const sending = (body) => ({ type: JSON_TYPE, body });
const jsonPart = (name, text) => multipart([`name="${name}"\r\nContent-Type: ${JSON_TYPE}`, text]);

const tagged = (tags, own) => object({ type: { enum: tags } }, { required: [own] });
const chain = Object.fromEntries(
  Array.from({ length: 1000 }, (_, at) => [
    `Link${at}`,
    { anyOf: [ref(`Link${at + 1}`), { type: "array" }] },
  ]),
);
const operator = (op) => object({ args: list(ref("Expression")), op: { enum: [op] } });
const Expression = { oneOf: [operator("and"), operator("or"), operator("not"), INTEGER] };
const nested = (leaf) => `${'{"op":"not","args":['.repeat(40)}${leaf}${"]}".repeat(40)}`;

const contract = {
  openapi: "3.1.0",
  servers: [{ url: "https://api.example/v1" }],
  paths: {
    "/parts": taking(
      object({ l: list(object({})), o: object({ n: INTEGER }), f: { ...STRING, format: "binary" } }),
      PARTS,
    ),
    "/query": { get: { parameters: [{ name: "f", in: "query", explode: false, schema: list(STRING) }] } },
    "/form": taking(object({ u: list({ ...STRING, format: "uri" }) }), FORM),
    "/pet": taking({ oneOf: [ref("Cat"), ref("Dog")], discriminator: { propertyName: "kind" } }),
    "/all": taking({ allOf: [object({ id: { readOnly: true } }), { required: ["id"] }] }),
    "/letters": taking({ ...STRING, pattern: "^[\\p{L}\\_]+$" }),
    "/nullable": taking({ ...STRING, nullable: true }),
    "/if": taking({
      if: { properties: { a: { const: 1 } } },
      else: { properties: { b: true } },
      unevaluatedProperties: false,
    }),
    "/big": taking({ ...INTEGER, maximum: 2 ** 53 }),
    "/shared": taking({
      oneOf: [tagged(["a"], "x"), tagged(["a", "b"], "y")],
      discriminator: { propertyName: "type" },
    }),
    "/owner": taking(
      object({ o: { allOf: [ref("Cat")], readOnly: true, nullable: true } }, { required: ["o"] }),
    ),
    "/uri": taking({ ...STRING, format: "uri" }),
    "/byte": taking({ ...STRING, format: "byte" }),
    "/flawed": taking({ ...STRING, pattern: 5 }),
    "/map": taking(object({ m: { type: "object", additionalProperties: STRING } }), FORM),
    "/chain": taking(ref("Link0")),
    "/expression": taking(ref("Expression")),
  },
  components: {
    schemas: {
      ...chain,
      Link1000: INTEGER,
      Expression,
      Cat: object({ lives: INTEGER }),
      Dog: object({ bark: STRING }),
    },
  },
};

// The path, the request, the status, and part of a successful reply.
const CASES = [
  ["/parts", jsonPart("l", '{"a":1,"b":2}'), 200, { checked: { body: { l: [{ a: 1, b: 2 }] } } }],
  ["/parts", jsonPart("o", '{"n":"1"}'), 422],
  ["/parts", multipart(['name="f"', "text"]), 200, { warnings: [{ code: expect.any(String) }] }],
  ["/v1/query?f=a%2Cb,c", {}, 200, { checked: { query: { f: ["a,b", "c"] } } }],
  [
    "/form",
    { type: FORM, body: "u=http://a.example/1,2" },
    200,
    { checked: { body: { u: ["http://a.example/1,2"] } } },
  ],
  ["/pet", sending('{"kind":"Cat","lives":9}'), 200],
  ["/pet", sending('{"kind":"Cat","lives":"x"}'), 422],
  ["/pet", sending('{"kind":"Eel"}'), 422],
  ["/all", sending("{}"), 200],
  ["/letters", sending('"abc"'), 200],
  ["/letters", sending('"{p}"'), 422],
  ["/nullable", sending("null"), 200],
  ["/if", sending('{"a":1}'), 200],
  ["/if", sending('{"a":2,"b":1}'), 422],
  ["/big", sending("9007199254740992"), 200],
  ["/big", sending("9007199254740993"), 422],
  ["/shared", sending('{"type":"a","y":1}'), 200],
  ["/shared", sending('{"type":"b","y":1}'), 200],
  ["/shared", sending('{"x":1}'), 200],
  ["/shared", sending('{"type":"b","x":1}'), 422],
  ["/owner", sending("{}"), 200],
  ["/uri", sending(`"data:image/png;base64,${"AAAA".repeat(25_000)}"`), 200],
  ["/byte", sending(`"${"AAAA".repeat(2_000_000)}"`), 200],
  ["/flawed", sending('"a"'), 200],
  ["/flawed", sending("1"), 422],
  ["/map", { type: FORM, body: "m[0]=a" }, 200, { checked: { body: { m: { 0: "a" } } } }],
  ["/chain", sending("1"), 200],
  ["/chain", sending('"a"'), 422],
  ["/expression", sending(nested(1)), 200],
  ["/expression", sending(nested('"a"')), 422],
];

sampled.eachCommand("verdicts", ({ serve }) => {
  test("follow the contract's intent", async () => {
    const server = await serve([
      "--contract",
      join(scratch({ "api.json": JSON.stringify(contract) }), "api.json"),
    ]);
    for (const [path, sent, status, json = {}] of CASES) {
      const answer = await server.send(`/check${path}`, sent);
      expect(
        { status: answer.status, json: answer.json },
        `${path} ${String(sent.body).slice(0, 80)}`,
      ).toMatchObject({
        status,
        json,
      });
    }
    expect(server.program.stderr).toMatch(/note: .*nullable/);
    expect(server.program.stderr).toMatch(/not enforced: keyword "pattern": expected a string, got 5/);
  });
});
