import { testApp } from "@wirebin/kit/fixtures";
import { expect, test } from "vitest";
import { checksModule } from "../index.ts";

async function send(operation, target, init = {}, path = "/a") {
  const contract = { openapi: "3.1.0", paths: { [path]: { post: operation } } };
  const read = () => Buffer.from(JSON.stringify(contract));
  const { module } = await checksModule({
    file: "c.json",
    read,
    secrets: new Map(),
    rejectStatus: 422,
    errors: "flat",
  });
  return (await testApp([module]).request(`/check${target}`, { method: "POST", ...init })).json;
}
const codes = (json) => json.issues?.map(({ code }) => code).join();
async function parameter(declared, sent) {
  const operation = { parameters: [{ name: "p", ...declared }] };
  const json = await {
    path: () => send(operation, `/a/${sent}/z`, {}, "/a/{p}/z"),
    query: () => send(operation, `/a?${sent}`),
    querystring: () => send(operation, `/a?${sent}`),
    header: () => send(operation, "/a", { headers: { p: sent } }),
    cookie: () => send(operation, "/a", { headers: { cookie: sent } }),
  }[declared.in]();
  return (
    codes(json) ??
    { ...json.checked.path, ...json.checked.query, ...json.checked.headers, ...json.checked.cookies }.p
  );
}
const text = { type: "string" };
const integer = { type: "integer" };
const list = (items) => ({ type: "array", items });
const object = (properties) => ({ type: "object", properties });
const point = object({ x: integer, y: integer });
const KINDS = [
  [text, "a"],
  [list(text), ["a,b", "c"]],
  [point, { x: 1, y: 2 }],
];

test.each([
  ["path", "simple", false, "a", "a%2Cb,c", "x,1,y,2"],
  ["path", "simple", true, "a", "a%2Cb,c", "x=1,y=2"],
  ["path", "label", false, ".a", ".a%2Cb,c", ".x,1,y,2"],
  ["path", "label", true, ".a", ".a%2Cb.c", ".x=1.y=2"],
  ["path", "matrix", false, ";p=a", ";p=a%2Cb,c", ";p=x,1,y,2"],
  ["path", "matrix", true, ";p=a", ";p=a%2Cb;p=c", ";x=1;y=2"],
  ["query", "form", false, "p=a", "p=a%2Cb,c", "p=x,1,y,2"],
  ["query", "form", true, "p=a", "p=a,b&p=c", "x=1&y=2"],
  ["query", "spaceDelimited", false, null, "p=a,b%20c", "p=x%201%20y%202"],
  ["query", "pipeDelimited", false, null, "p=a,b%7Cc", "p=x|1|y|2"],
  ["query", "deepObject", true, null, null, "p%5Bx%5D=1&p[y]=2"],
  ["header", "simple", false, "a", null, "x,1,y,2"],
  ["header", "simple", true, "a", null, "x=1,y=2"],
  ["cookie", "form", false, "p=%61", "p=a%2Cb,c", "p=x,1,y,2"],
  ["cookie", "form", true, "p=a", "p=a%2Cb&p=c", "x=1&y=2"],
  ["cookie", "cookie", false, "p=a", null, "p=x,1,y,2"],
  ["cookie", "cookie", true, "p=a", "p=a,b; p=c", "x=1; y=2"],
])("in %s, style %s, explode %s", async (place, style, explode, ...texts) => {
  for (const [index, [schema, expected]] of KINDS.entries()) {
    if (texts[index])
      expect(await parameter({ in: place, style, explode, schema }, texts[index])).toEqual(expected);
  }
});

const content = (type, schema) => ({ content: { [type]: { schema } } });
test.each([
  [{ in: "path", style: "matrix", schema: text }, ";p", ""],
  [{ in: "path", style: "matrix", schema: text }, "a", "style"],
  [{ in: "path", style: "label", schema: text }, "a", "style"],
  [{ in: "path", style: "label", schema: list(integer) }, ".1.2", [1, 2]],
  [{ in: "query", schema: text }, "p=", ""],
  [{ in: "query", explode: false, schema: list(integer) }, "p=1%2C2", [1, 2]],
  [{ in: "query", explode: false, allowReserved: true, schema: list(text) }, "p=a%2Cb", ["a,b"]],
  [{ in: "query", schema: list({ ...text, format: "uri" }) }, "p=http://a.test/b,c", ["http://a.test/b,c"]],
  [{ in: "query", schema: integer }, "p=", "type"],
  [{ in: "query", allowEmptyValue: true, schema: { ...integer, default: 3 } }, "p=", 3],
  [{ in: "query", schema: { type: "object", additionalProperties: integer } }, "k=1", { k: 1 }],
  [{ in: "query", ...content("application/json", point) }, 'p={"x":"1"}', "type"],
  [{ in: "query", ...content("text/plain", integer) }, "p=1", 1],
  [{ in: "querystring", ...content("application/x-www-form-urlencoded", point) }, "x=1", { x: 1 }],
  [{ in: "querystring", ...content("application/json", point) }, "%7B%22x%22:1%7D", { x: 1 }],
  [{ in: "header", schema: list(text) }, "a%2Cb, c", ["a%2Cb", "c"]],
  [{ in: "header", name: "Authorization", required: true, schema: integer }, "a", undefined],
  [{ in: "cookie", style: "cookie", explode: false, schema: list(text) }, "p=a%2Cb,c", ["a%2Cb", "c"]],
])("%j from %s", async (declared, sent, expected) => {
  expect(await parameter(declared, sent)).toEqual(expected);
});

const post = (content, type, body) =>
  send({ requestBody: { content } }, "/a", { headers: { "content-type": type }, body });
const part = (body, type, more = "") =>
  `--b\r\nContent-Disposition: form-data; name="f"${more}\r\n${type ? `Content-Type: ${type}\r\n` : ""}\r\n${body}\r\n`;
const multipart = (schema, parts, f = {}) =>
  post(
    { "multipart/form-data": { schema: object({ f: schema }), encoding: { f } } },
    "multipart/form-data; boundary=b",
    `${parts}--b--\r\n`,
  );
const JSON_TYPE = "application/json";
const FILE = '; filename="n"';
const binary = { ...text, format: "binary" };

test.each([
  [list(point), part('{"x":1,"y":2}', JSON_TYPE), {}, [{ x: 1, y: 2 }]],
  [list(point), part('{"x":1}', JSON_TYPE, FILE) + part('{"y":2}'), {}, [{ x: 1 }, { y: 2 }]],
  [list(point), part('[{"x":1},{"y":2}]', JSON_TYPE), {}, [{ x: 1 }, { y: 2 }]],
  [point, part('{"x":"1"}', JSON_TYPE), {}, "type"],
  [point, part('{"x":"1"}'), {}, "type"],
  [point, part("<f><x>1</x></f>", "application/xml"), {}, { x: 1 }],
  [integer, part("1"), {}, 1],
  [binary, part("{}", JSON_TYPE, FILE), {}, { filename: "n", content_type: JSON_TYPE, size: 2 }],
  [
    list(binary),
    part("a", "image/png", FILE),
    { contentType: "text/csv, image/*" },
    [{ filename: "n", content_type: "image/png", size: 1 }],
  ],
  [binary, part("a", "image/gif", FILE), { contentType: "image/png" }, "media_type"],
])("multipart %j from %j", async (schema, parts, encoding, expected) => {
  const json = await multipart(schema, parts, encoding);
  expect(codes(json) ?? json.checked.body.f).toEqual(expected);
});

test("text in place of a file passes with a warning", async () => {
  expect(await multipart(binary, part("a"))).toMatchObject({
    checked: { body: { f: "a" } },
    warnings: [{ code: "text_for_file" }],
  });
});

test.each([
  [list(text), { explode: false }, "f=a%2Cb,c", ["a,b", "c"]],
  [list({ ...text, format: "uri" }), {}, "f=http://a.test/b%2Cc", ["http://a.test/b,c"]],
  [text, { contentType: JSON_TYPE }, "f=%22a%22", "a"],
  [point, {}, "f=%7B%22x%22:1%7D", { x: 1 }],
  [point, { style: "deepObject" }, "f[x]=1", { x: 1 }],
])("URL-encoded %j with %j", async (schema, f, body, expected) => {
  const type = "application/x-www-form-urlencoded";
  const json = await post({ [type]: { schema: object({ f: schema }), encoding: { f } } }, type, body);
  expect(json.checked.body).toEqual({ f: expected });
});

test.each([
  ["application/json; v=2", 1],
  ["application/json", 2],
  ["application/a+json", 3],
  ["text/json", 4],
])("%s takes the most specific entry", async (type, number) => {
  const keys = ["application/json; v=2", "application/json", "application/*+json", "*/*"];
  const entries = Object.fromEntries(keys.map((key, index) => [key, { schema: { const: index + 1 } }]));
  expect((await post(entries, type, String(number))).checked.body).toBe(number);
});

test.each([
  ["a map", { type: "object", additionalProperties: text }, "m[0]=a", { 0: "a" }],
  [
    "a map or nothing",
    { anyOf: [{ additionalProperties: integer }, { enum: [""] }] },
    "m[0]=1&m[1]=2",
    { 0: 1, 1: 2 },
  ],
  ["a list of maps", list({ type: "object" }), "m[0][0]=a", [{ 0: "a" }]],
  ["a map of lists", { additionalProperties: list(integer) }, "m[0][0]=1", { 0: [1] }],
])("brackets with numbers give %s if the schema says so", async (_name, schema, body, m) => {
  const type = "application/x-www-form-urlencoded";
  const media = { schema: object({ m: schema }), encoding: { m: { style: "deepObject" } } };
  const json = await send({ requestBody: { content: { [type]: media } } }, "/a", {
    headers: { "content-type": type },
    body,
  });
  expect(json.checked.body).toEqual({ m });
  expect(await parameter({ in: "query", style: "deepObject", schema }, body.replaceAll("m[", "p["))).toEqual(
    m,
  );
});

test("a name that is declared by itself is no sign of an optional object that has it too", async () => {
  const type = "application/x-www-form-urlencoded";
  const later = { ...object({ level: integer, at: text }), required: ["at"] };
  const requestBody = { content: { [type]: { schema: object({ level: integer, later }) } } };
  const parameters = Object.entries({ level: integer, later }).map(([name, schema]) => ({
    name,
    in: "query",
    schema,
  }));
  for (const [sent, expected] of [
    ["level=3", { level: 3 }],
    ["level=3&at=noon", { level: 3, later: { level: 3, at: "noon" } }],
  ]) {
    const { checked } = await send({ parameters, requestBody }, `/a?${sent}`, {
      headers: { "content-type": type },
      body: sent,
    });
    expect([checked.query, checked.body]).toEqual([expected, expected]);
  }
});

test("an XML element with only text takes a scalar alternative", async () => {
  const schema = object({ a: { oneOf: [{ ...point, required: ["x"] }, integer] } });
  const init = { headers: { "content-type": "application/xml" }, body: "<r><a>1</a></r>" };
  const json = await send({ requestBody: { content: { "application/xml": { schema } } } }, "/a", init);
  expect(json.checked.body).toEqual({ a: 1 });
});
