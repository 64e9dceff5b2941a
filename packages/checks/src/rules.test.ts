import { json } from "@wirebin/core";
import { defineModule, endpoint } from "@wirebin/kit";
import { testApp } from "@wirebin/kit/fixtures";
import { describe, expect, test } from "vitest";
import { checksModule } from "./index.ts";

async function load(contract, others = {}) {
  const files = { "dir/c.json": contract, ...others };
  const stamp = (path) => JSON.stringify(files[path]) ?? "";
  const options = { file: "dir/c.json", secrets: new Map(), rejectStatus: 422, errors: "flat", stamp };
  const { module, notices, checker } = await checksModule({
    ...options,
    read: (path) => Buffer.from(stamp(path)),
  });
  const elsewhere = endpoint({
    method: "ANY",
    path: "/elsewhere",
    handle: async ({ request }) => json(await checker.check("add", request)),
  });
  const app = testApp([module, defineModule({ name: "other", endpoints: [elsewhere] })]);
  const status = async (path, sent) => (await app.request(`/check${path}`, sent)).status;
  return { app, status, notices: notices.map(({ text }) => text), checker, files };
}
const taking = (schema, more) => ({ requestBody: { content: { "application/json": { schema } } }, ...more });
const api = (paths, more) => ({ openapi: "3.1.0", paths, ...more });
const typed = (type, body) => ({ method: "POST", headers: { "content-type": type }, body });

describe("servers", () => {
  test.each([
    ["https://api.example/v1", {}, "/v1/x", "/v2/x"],
    ["/api/v1/", {}, "/api/v1/x", "/api/x"],
    ["./v1", {}, "/v1/x", "/v2/x"],
    ["api.example/v1", {}, "/v1/x", "/api.example/v1/x"],
    ["{s}://{h}:{p}/{v}", { s: { default: "http" }, v: { default: "a", enum: ["a", "b"] } }, "/b/x", "/c/x"],
    ["https://api.example/t/{tenant}", { tenant: { default: "demo" } }, "/t/acme/x", "/t/x"],
    ["https://api.example{base}", { base: { default: "/a/b" } }, "/a/b/x", "/a/c/x"],
    ["https://api.example/{base}", { base: { default: "a/b" } }, "/a/b/x", "/a/c/x"],
    ["{origin}/v1", { origin: { default: "https://api.example" } }, "/v1/x", "/a/v1/x"],
  ])("%s", async (url, variables, good, bad) => {
    const { status } = await load(api({ "/x": { get: {} } }, { servers: [{ url, variables }] }));
    expect([await status("/x"), await status(good), await status(bad)]).toEqual([200, 200, 404]);
  });

  test("an operation's replace its path's, and those the root's", async () => {
    const at = (url) => ({ servers: [{ url }] });
    const { status } = await load(
      api(
        { "/x": { ...at("/p"), get: at("/o") }, "/y": { ...at("/p"), get: {} }, "/": { get: {} } },
        at("/r"),
      ),
    );
    const statuses = await Promise.all(["/o/x", "/p/x", "/p/y", "/r/y", "/r"].map((path) => status(path)));
    expect(statuses).toEqual([200, 404, 200, 404, 200]);
  });

  test.each([
    ["/v2/pets/1", "GET /pets/{id} (pet)"],
    ["/pest", "GET /pets"],
    ["/orders/", "GET /orders"],
  ])("the 404 for %s names %s", async (path, nearest) => {
    const { app } = await load(
      api({ "/orders": { get: {} }, "/pets": { get: {} }, "/pets/{id}": { get: { operationId: "pet" } } }),
    );
    expect((await app.request(`/check${path}`)).json.error.split("; the nearest is ")[1]).toBe(nearest);
  });
});

test("Swagger 2.0: bodies, forms, lists, guards and other files", async () => {
  const list = (name, place, more) => ({
    name,
    in: place,
    type: "array",
    items: { type: "integer" },
    ...more,
  });
  const { app, status, notices } = await load(
    {
      swagger: 2,
      basePath: "/v1",
      securityDefinitions: { login: { type: "basic" } },
      definitions: { Pet: { type: "object", properties: { n: { type: "integer", "x-nullable": true } } } },
      paths: {
        "/pets": { $ref: "sub/pets.json" },
        "/form": { post: { parameters: [list("l", "formData", { required: true })] } },
        "/list": {
          get: {
            parameters: [
              list("p", "query", { collectionFormat: "pipes" }),
              list("t", "query", { collectionFormat: "tsv" }),
            ],
          },
        },
        "/private": { get: { security: [{ login: [] }] } },
      },
    },
    {
      "dir/sub/pets.json": { post: { parameters: [{ $ref: "body.json" }] } },
      "dir/sub/body.json": { name: "b", in: "body", schema: { $ref: "../c.json#/definitions/Pet" } },
    },
  );
  const form = await app.request("/check/form", typed("application/x-www-form-urlencoded", "l=1,2"));
  expect(form.json.checked.body).toEqual({ l: [1, 2] });
  expect((await app.request("/check/list?p=1|2&t=1%092")).json.checked.query).toEqual({
    p: [1, 2],
    t: "1\t2",
  });
  expect(await status("/v1/pets", { json: { n: null } })).toBe(200);
  expect(await status("/v1/pets", { json: { n: "1" } })).toBe(422);
  expect([await status("/form", { method: "POST" }), await status("/private")]).toEqual([422, 401]);
  expect(notices).toEqual([expect.stringContaining("a tsv list")]);
});

test("OpenAPI 3.2 has query and additionalOperations", async () => {
  const item = { query: taking({ type: "array" }), additionalOperations: { COPY: {} } };
  const { status, notices } = await load(api({ "/x": item }, { openapi: "3.2.0" }));
  expect(await status("/x", { method: "QUERY", json: {} })).toBe(422);
  expect([await status("/x", { method: "COPY" }), await status("/x"), notices]).toEqual([200, 405, []]);
});

test.each(["webhooks", "x-webhooks"])("%s are served without paths", async (field) => {
  const { status, checker } = await load({
    openapi: "3.1.0",
    [field]: { "pet.new": { post: taking({ type: "array" }, { operationId: "add" }) } },
  });
  expect([
    await status("/webhooks/pet.new", { json: [] }),
    await status("/webhooks/pet.new", { json: 1 }),
  ]).toEqual([200, 422]);
  expect(["pet.new", "add", "other"].map(checker.has)).toEqual([true, true, false]);
});

test.each([
  [true, 200],
  [false, 422],
])("a root schema of %s gives %i", async (schema, expected) => {
  expect(await (await load(schema)).status("", { json: 1 })).toBe(expected);
});

test("the checker ignores path and security, never throws for a body, and follows the file", async () => {
  const parameters = [{ name: "id", in: "path", required: true }];
  const contract = (type) =>
    api(
      { "/{id}": { post: taking({ type }, { operationId: "add", parameters }) } },
      { security: [{ b: [] }], components: { securitySchemes: { b: { type: "http", scheme: "basic" } } } },
    );
  const { app, files } = await load(contract("array"));
  const codes = async (sent) => (await app.request("/elsewhere", sent)).json.issues.map(({ code }) => code);
  expect((await app.request("/elsewhere", { json: [] })).json).toEqual({ valid: true, issues: [] });
  expect(await codes(typed("text/plain", "x"))).toEqual(["media_type"]);
  expect(await codes(typed("application/json", "{"))).toHaveLength(1);
  files["dir/c.json"] = contract("object");
  expect(await codes({ json: [] })).toEqual(["type"]);
  files["dir/c.json"] = true;
  expect(await codes({ json: [] })).toEqual(["operation"]);
});
