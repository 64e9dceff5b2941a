import { join } from "node:path";
import { expect, test } from "vitest";
import { multipart } from "./support/client.ts";
import { scratch } from "./support/peers.ts";
import { anyEngine } from "./support/suite.ts";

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
  },
  components: { schemas: { Cat: object({ lives: INTEGER }), Dog: object({ bark: STRING }) } },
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
];

anyEngine.eachCommand("verdicts", ({ serve }) => {
  test("follow the contract's intent", async () => {
    const server = await serve([
      "--contract",
      join(scratch({ "api.json": JSON.stringify(contract) }), "api.json"),
    ]);
    for (const [path, sent, status, json = {}] of CASES) {
      const answer = await server.send(`/check${path}`, sent);
      expect({ status: answer.status, json: answer.json }, `${path} ${sent.body}`).toMatchObject({
        status,
        json,
      });
    }
    expect(server.program.stderr).toMatch(/note: .*nullable/);
  });
});
