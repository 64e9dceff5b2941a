import { expect, test } from "vitest";
import { serveContract, taking } from "../fixtures.ts";

const URL = "/_wirebin/contract/example?method=POST&path=/a";

async function exampleFor(post, components = {}, secrets = {}, path = "/a") {
  const { app } = await serveContract(
    { openapi: "3.1.0", paths: { [path]: { post } }, components },
    {},
    secrets,
  );
  return (await app.request(URL.replace(/\/a$/, encodeURIComponent(path)))).json;
}

const [list, object] = [["a b", "c"], { x: 1, y: "z" }];

test.each([
  [{ in: "query" }, "a&b", "a&b", undefined],
  [{ in: "query" }, list, "p=a%20b&p=c", true],
  [{ in: "query" }, object, "x=1&y=z", true],
  [{ in: "query", explode: false }, list, "a b,c", undefined],
  [{ in: "query", style: "pipeDelimited" }, list, "a b|c", undefined],
  [{ in: "query", style: "deepObject" }, { x: { y: 1 } }, "p[x][y]=1", true],
  [{ in: "header" }, object, "x,1,y,z", undefined],
  [{ in: "path", explode: true }, object, "x=1,y=z", undefined],
  [{ in: "path", style: "label", explode: true }, list, ".a b.c", undefined],
  [{ in: "path", style: "matrix" }, list, ";p=a b,c", undefined],
  [{ in: "path", style: "matrix", explode: true }, object, ";x=1;y=z", undefined],
])("a parameter %j writes %j as %s", async (fields, example, text, isQuery) => {
  const { parameters } = await exampleFor(
    { parameters: [{ name: "p", ...fields, example }] },
    {},
    {},
    "/a/{p}",
  );
  const { example: written, is_query } = parameters.find((each) => each.in === fields.in);
  expect([written, is_query]).toEqual([text, isQuery]);
});

test("a body is the first example that fits its schema, in JSON if that is taken", async () => {
  const json = { schema: { required: ["a"] }, examples: { bad: { value: {} }, good: { value: { a: 1 } } } };
  const { body } = await exampleFor({
    requestBody: { content: { "text/plain": {}, "application/json": json } },
  });
  expect([body.content_type, JSON.parse(body.text)]).toEqual(["application/json", { a: 1 }]);
});

test("a body that is made from a schema has what is write-only, and not what is read-only", async () => {
  const properties = {
    id: { readOnly: true },
    password: { writeOnly: true, example: "p" },
    role: { enum: ["user", "assistant"] },
  };
  const { app, codes } = await serveContract(
    taking({ type: "object", required: ["id", "password"], properties }),
  );
  const { text } = (await app.request(URL)).json.body;
  expect([JSON.parse(text), await codes(text)]).toEqual([{ password: "p", role: "user" }, ""]);
});

test("a binary format gets no text, and a bare schema gets JSON", async () => {
  const { body } = await exampleFor({ requestBody: { content: { "application/cbor": {} } } });
  expect(body).toEqual({ content_type: "application/cbor" });
  const { app } = await serveContract({ const: 7 });
  expect((await app.request("/_wirebin/contract/example?method=ANY&path=*")).json).toEqual({
    path: "",
    parameters: [],
    body: { content_type: "application/json", text: "7" },
  });
});

test("a credential is filled in, but never with a secret", async () => {
  const securitySchemes = {
    key: { type: "apiKey", in: "query", name: "k" },
    user: { type: "http", scheme: "bearer" },
  };
  const { parameters } = await exampleFor(
    { security: [{ key: [], user: [] }] },
    { securitySchemes },
    { key: "s3cret" },
  );
  expect(parameters.map(({ name, example }) => [name, example])).toEqual([
    ["k", ""],
    ["Authorization", "Bearer example"],
  ]);
  expect(JSON.stringify(parameters)).not.toContain("s3cret");
});

test("the list and the examples follow a reload", async () => {
  const { app, files } = await serveContract(taking({}));
  files["api/c.yaml"] = { openapi: "3.1.0", paths: { "/b": { get: { summary: "B", tags: ["t", 1] } } } };
  expect((await app.request("/_wirebin/contract/operations")).json).toEqual({
    operations: [{ operation: "GET /b", method: "GET", path: "/b", summary: "B", tags: ["t"] }],
  });
  expect(await app.request(URL)).toMatchObject({
    status: 404,
    json: { error: "The contract has no operation POST /a" },
  });
});
