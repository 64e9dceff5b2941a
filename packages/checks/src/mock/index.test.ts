import { expect, test } from "vitest";
import { giving, serveMock } from "../fixtures.ts";

const as = (type, media) => ({ content: { [type]: media } });
const jsonExample = (example, schema?) => as("application/json", { example, schema });
const PET = {
  type: "object",
  xml: { name: "pet" },
  properties: {
    id: { type: "integer", xml: { attribute: true } },
    tags: { type: "array", items: { const: "a<b" } },
  },
};

test.each([
  [["404", "202", "201", "default"], 201],
  [["2XX", "500"], 200],
  [["302", "404", "default"], 302],
  [["404", "default"], 200],
  [["410", "404"], 404],
  [[], 200],
])("of %j, the usual status is %i", async (keys, status) => {
  expect(
    (await (await serveMock(giving(Object.fromEntries(keys.map((key) => [key, {}]))))).get()).status,
  ).toBe(status);
});

test("Prefer chooses a status and an example, and a wrong choice lists the right ones", async () => {
  const examples = { first: { value: 1 }, "the second": { value: 2 } };
  const { get } = await serveMock(
    giving({ 200: jsonExample(0), 404: as("application/json", { examples }), "5XX": jsonExample(5) }),
  );
  expect(await get({ prefer: "code=404" })).toMatchObject({ status: 404, json: 1 });
  expect(await get({ prefer: 'wait=5, Code=404; example="the second"' })).toMatchObject({
    status: 404,
    json: 2,
  });
  expect(await get({ prefer: "code=503" })).toMatchObject({ status: 503, json: 5 });
  expect(await get({ prefer: "code=5XX" })).toMatchObject({ status: 500, json: 5 });
  expect(await get({ prefer: "code=418" })).toMatchObject({
    status: 400,
    json: { error: "Prefer asks for code=418, but the operation declares 200, 404, 5XX" },
  });
  expect((await get({ prefer: "code=404, example=third" })).json.error).toContain(
    "its 404 response declares first, the second",
  );
});

test.each([
  [undefined, "application/json"],
  ["text/*", "text/csv; charset=utf-8"],
  ["application/json;q=0.5, application/xml", "application/xml"],
  ["*/*, application/json;q=0", "application/xml"],
  ["text/csv, */*", "text/csv; charset=utf-8"],
  ["application/vnd.vendor.v3+json", "application/json"],
  ["application/binary", "application/json"],
  ["image/png", 406],
])("Accept %s gives %s", async (accept, expected) => {
  const { get } = await serveMock(
    giving({ 200: { content: { "application/xml": {}, "application/json": {}, "text/csv": {} } } }),
  );
  const { status, headers } = await get(accept ? { accept } : {});
  expect(status === 200 ? headers["content-type"] : status).toBe(expected);
});

test.each([
  ["application/json", { example: '{"a": 1}', schema: { type: "object" } }, '{"a":1}\n'],
  ["application/json", { example: '{"a": 1}', schema: { type: "string" } }, '"{\\"a\\": 1}"\n'],
  [
    "application/json",
    { example: { a: 1, key: "s" }, schema: { properties: { key: { writeOnly: true } } } },
    '{"a":1}\n',
  ],
  ["text/plain", { schema: { type: "integer" } }, "1"],
  ["text/html", { example: "<script>1</script>" }, "<script>1</script>"],
  ["application/x-www-form-urlencoded", { example: { a: "b c", d: [1, 2] } }, "a=b+c&d=1&d=2"],
  ["application/xml", { example: "<pet/>", schema: PET }, "<pet/>"],
  ["application/xml", { schema: { type: "string", example: "<a>1</a>" } }, "<a>1</a>"],
  [
    "application/xml",
    { schema: PET },
    '<?xml version="1.0" encoding="UTF-8"?>\n<pet id="1"><tags>a&#60;b</tags></pet>\n',
  ],
  ["application/octet-stream", { schema: { type: "string", format: "binary" } }, "string"],
  ["application/x-ndjson", { example: [{ a: 1 }, { a: 2 }] }, '{"a":1}\n{"a":2}\n'],
  [
    "text/event-stream",
    { example: "event: a\ndata: 1\n\ndata: [DONE]" },
    "event: a\ndata: 1\n\ndata: [DONE]\n\n",
  ],
  [
    "text/event-stream",
    { example: [{ event: "a", data: "1\n2" }, { b: 1 }] },
    'event: a\ndata: 1\ndata: 2\n\ndata: {"b":1}\n\n',
  ],
])("%s with %j", async (type, media, text) => {
  const reply = await (await serveMock(giving({ 200: as(type, media) }))).get();
  expect(reply).toMatchObject({
    text,
    headers: { "content-security-policy": "sandbox", "x-content-type-options": "nosniff" },
  });
  expect(reply.headers["x-wirebin-warning"]).toBeUndefined();
});

test("a multipart reply can be read as a form", async () => {
  const { text, headers } = await (
    await serveMock(giving({ 200: as("multipart/form-data", { example: { a: "1" } }) }))
  ).get();
  expect([...(await new Response(text, { headers }).formData())]).toEqual([["a", "1"]]);
});

test("an example's long numbers keep their digits", async () => {
  const contract = JSON.stringify(giving({ 200: jsonExample({ id: "ID" }) })).replace(
    '"ID"',
    "9007199254740993",
  );
  expect((await (await serveMock(contract)).get()).text).toBe('{"id":9007199254740993}\n');
});

test("declared headers are sent, but for those that frame the reply or cannot be written", async () => {
  const headers = {
    "X-Count": { schema: { type: "integer", minimum: 5 } },
    "X-List": { example: ["a", "b"] },
    Link: { example: '<https://api.example/?page=2>; rel="next", <https://api.example/?page=5>; rel="last"' },
    "Content-Length": { example: 999 },
    "X-Broken": { example: "a\nb" },
  };
  expect((await (await serveMock(giving({ 200: { headers } }))).get()).headers).toEqual({
    "x-count": "5",
    "x-list": "a,b",
    link: '<https://api.example/?page=5>; rel="last"',
    "x-wirebin-warning": expect.stringContaining("header X-Broken is left out"),
    "content-security-policy": "sandbox",
    "x-content-type-options": "nosniff",
  });
});

test("an example that breaks its schema is served, with a header each time and a notice once", async () => {
  const { get, notices } = await serveMock(
    giving({ 200: jsonExample({ id: "é" }, { properties: { id: { type: "integer" } } }) }),
  );
  for (const _again of [1, 2])
    expect(await get()).toMatchObject({
      json: { id: "é" },
      headers: { "x-wirebin-warning": 'the example breaks its schema: id must be integer, got "?"' },
    });
  expect(notices).toEqual(['mock: GET /a, 200: the example breaks its schema: id must be integer, got "é"']);
});

test("a flawed response costs only itself, and a reply past --max-bytes is an error", async () => {
  const { get } = await serveMock(
    giving({ 200: { $ref: "#/nowhere" }, 201: jsonExample("a".repeat(3_000_000)) }),
  );
  expect(await get()).toMatchObject({
    status: 200,
    headers: { "x-wirebin-warning": expect.stringContaining("points at nothing") },
  });
  expect(await get({ prefer: "code=201" })).toMatchObject({
    status: 500,
    json: { error: expect.stringContaining("--max-bytes") },
  });
});

test("Swagger 2.0's responses are read too", async () => {
  const responses = {
    200: { $ref: "#/responses/Pets" },
    404: { examples: { "text/plain": "Gone" } },
    410: { schema: {}, examples: { "application/json": { id: 5 } } },
  };
  const Pets = {
    schema: { type: "array", items: { $ref: "#/definitions/Pet" } },
    headers: { "X-Count": { type: "integer" } },
  };
  const { get } = await serveMock({
    swagger: "2.0",
    produces: ["application/json; charset=utf-8"],
    paths: { "/a": { get: { responses } } },
    responses: { Pets },
    definitions: { Pet: { properties: { id: { type: "integer", example: 7 } } } },
  });
  expect(await get()).toMatchObject({ json: [{ id: 7 }], headers: { "x-count": "1" } });
  expect((await get({ prefer: "code=404" })).text).toBe("Gone");
  expect((await get({ prefer: "code=410" })).json).toEqual({ id: 5 });
});

test("a body with stream: true gets the event stream, whatever JSON it accepts", async () => {
  const content = { "application/json": { example: 1 }, "text/event-stream": { example: 2 } };
  const post = { requestBody: as("application/json", {}), responses: { 200: { content } } };
  const { app } = await serveMock({ openapi: "3.1.0", paths: { "/a": { post } } });
  const headers = { accept: "application/json", "content-type": "application/json" };
  expect((await app.request("/a", { method: "POST", headers, body: '{"stream":true}' })).text).toBe(
    "data: 2\n\n",
  );
  expect((await app.request("/a", { method: "POST", headers, body: '{"stream":false}' })).text).toBe("1\n");
});

test("replies can be set for 100 known operations, 20 for each", async () => {
  const paths = Object.fromEntries(
    Array.from({ length: 101 }, (_each, n) => [`/${n}`, { get: { operationId: `get/${n}` } }]),
  );
  const { control } = await serveMock({ openapi: "3.1.0", paths });
  const put = (name, replies = [{}]) =>
    control.request(`/_wirebin/mock/${name}`, {
      method: "PUT",
      headers: { "content-type": "application/json" },
      body: JSON.stringify({ replies }),
    });
  expect((await put("gte/1")).json.error).toContain('the nearest is "get/1"');
  expect((await put("get/1", Array(21).fill({}))).status).toBe(400);
  expect((await put("get/1", [{ headers: { "Content-Length": "1" } }])).status).toBe(400);
  for (let n = 0; n < 100; n++) expect((await put(`GET%20/${n}`)).json.operation).toBe(`get/${n}`);
  expect((await put("get/100")).status).toBe(409);
  await control.request("/_wirebin/mock", { method: "DELETE" });
  expect((await put("get/100")).status).toBe(200);
});

test("a property is left out only where the alternative that the example takes calls it write-only", async () => {
  const kind = (tag, secret) => ({
    properties: { kind: { enum: [tag] }, secret },
    required: ["kind", "secret"],
  });
  const schema = { oneOf: [kind("a", { writeOnly: true }), kind("b", { type: "string" })] };
  const served = async (kind) =>
    (await (await serveMock(giving({ 200: jsonExample({ kind, secret: "s" }, schema) }))).get()).json;
  expect(await served("a")).toEqual({ kind: "a" });
  expect(await served("b")).toEqual({ kind: "b", secret: "s" });
});

test("headers have the form that HTTP or the contract gives them, and CORS stays the server's", async () => {
  const text = { schema: { type: "string" } };
  const headers = {
    ETag: text,
    "Retry-After": text,
    Date: text,
    "Access-Control-Allow-Origin": text,
    "Set-Cookie": { example: ["a=1", "b=2"] },
    Link: { example: '<https://api.example/?page=2>; rel="next"' },
    "X-Json": jsonExample({ id: 1 }),
    "X-Exploded": { explode: true, example: { a: 1, b: 2 } },
    "Content-Security-Policy": { example: "default-src *" },
  };
  expect((await (await serveMock(giving({ 200: { headers } }))).get()).headers).toEqual({
    etag: '"1"',
    "retry-after": "1",
    "set-cookie": ["a=1", "b=2"],
    "x-json": '{"id":1}',
    "x-exploded": "a=1,b=2",
    "content-security-policy": "sandbox, default-src *",
    "x-content-type-options": "nosniff",
  });
});

test.each([
  ["text/event-stream", "data: a", "text/event-stream"],
  ["application/xml", "<a/>", "application/xml"],
  ["application/problem+json", "5", "application/problem+json"],
  ["application/json", "Not JSON", "text/plain; charset=utf-8"],
])(
  "where %s is declared, the caller's body %s is sent as %s, with the declared headers",
  async (declared, body, type) => {
    const { get } = await serveMock(
      giving({ 200: { ...as(declared, {}), headers: { "X-Id": { example: "7" } } } }),
    );
    expect(await get({ "x-wirebin-body": body })).toMatchObject({
      text: body,
      headers: { "content-type": type, "x-id": "7" },
    });
  },
);

test("a request that is refused for its Prefer takes no turn", async () => {
  const { get, control } = await serveMock(giving({ 200: {} }));
  await control.request("/_wirebin/mock/GET%20/a", {
    method: "PUT",
    headers: { "content-type": "application/json" },
    body: '{"replies":[{"status":429},{}]}',
  });
  const statuses = [(await get({ prefer: "code=418" })).status, (await get()).status, (await get()).status];
  expect(statuses).toEqual([400, 429, 200]);
});

test("a schema that cannot be read gives a warning", async () => {
  const { get } = await serveMock(
    giving({ 200: jsonExample(undefined, { properties: { a: { $ref: "#/nowhere" } } }) }),
  );
  expect((await get()).headers["x-wirebin-warning"]).toContain(
    "a part of the schema of the body cannot be read",
  );
});

test("a 204 has no type to refuse", async () => {
  expect(
    (await (await serveMock(giving({ 204: jsonExample(1) }))).get({ accept: "text/plain" })).status,
  ).toBe(204);
});
