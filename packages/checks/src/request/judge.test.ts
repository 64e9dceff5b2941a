import { expect, test } from "vitest";
import { serveContract } from "../fixtures.ts";

const post = (operationId, required, more) => ({
  post: { operationId, requestBody: { content: { "application/json": { schema: { required } } } }, ...more },
});
const api = (paths, more) => ({ openapi: "3.1.0", paths, ...more });
/** The operation that accepted, or else the status and the issues' places. */
async function outcome(app, path, sent) {
  const { status, json } = await app.request(`/check${path}`, sent);
  return json.checked?.operation ?? [status, ...json.issues.map((issue) => issue.path)].join(" ");
}

test("one of several accepts, or the closest answers, and each request counts once", async () => {
  const { app } = await serveContract(
    api({ "/f/{id}": post("update", ["a", "b", "c"]), "/f/{id}#unlink": post("unlink", ["x", "y"]) }),
  );
  const send = (json) => outcome(app, "/f/1", { json });
  expect(await send({ a: 1, b: 1, c: 1 })).toBe("update");
  expect(await send({ x: 1, y: 1 })).toBe("unlink");
  expect(await send({ a: 1, b: 1 })).toBe("422 c");
  expect(await send({ x: 1 })).toBe("422 y");
  expect(await outcome(app, "/f/1%23unlink", { json: { a: 1, b: 1, c: 1 } })).toBe("422 x y");
  expect((await app.request("/constraints/report")).json).toMatchObject({
    passed: 2,
    failed: 3,
    operations: [
      { operation: "update", passed: 1, failed: 1 },
      { operation: "unlink", path: "/f/{id}#unlink", passed: 1, failed: 2 },
    ],
  });
});

test("parameters of other names fit equally, and a literal path still stands alone", async () => {
  const by = (name, schema) => post(name, [], { parameters: [{ name, in: "path", schema }] });
  const { app } = await serveContract(
    api({ "/{id}": by("id", { type: "integer" }), "/{name}": by("name", {}), "/new": post("new", ["a"]) }),
  );
  const outcomes = await Promise.all(["/1", "/x", "/new"].map((path) => outcome(app, path, { json: {} })));
  expect(outcomes).toEqual(["id", "name", "422 a"]);
});

test("a path fits equally with another that has a base path before it", async () => {
  const paths = { "/api/a": post("whole", ["w"]), "/a": post("based", ["b"]) };
  const { app } = await serveContract(api(paths, { servers: [{ url: "/api" }] }));
  expect(await outcome(app, "/api/a", { json: { w: 1, b: 1 } })).toBe("whole");
  expect(await outcome(app, "/api/a", { json: { b: 1 } })).toBe("based");
});

test.each([{ openapi: "3.0.3" }, { swagger: "2.0" }])(
  "the query in a key of %j says which is meant",
  async (version) => {
    const get = (operationId, ...names) => ({
      get: { operationId, parameters: names.map((name) => ({ name, in: "query", required: true })) },
    });
    const { app } = await serveContract({
      ...version,
      paths: { "/a?kind=x": get("x", "n"), "/a": get("plain", "n") },
      "x-ms-paths": { "/a?kind=y&at={at}": get("y", "n", "m") },
    });
    const queries = ["n=1", "n=1&kind=x", "n=1&m=1&kind=y&at=2", "kind=y&at=2"];
    expect(await Promise.all(queries.map((query) => outcome(app, `/a?${query}`)))).toEqual([
      "plain",
      "x",
      "y",
      "422 n m",
    ]);
  },
);

test("each has its own guard, and one that lets the request in is closer", async () => {
  const guarded = (name, required) => post(name, required, { security: [{ [name]: [] }] });
  const key = (name) => ({ type: "apiKey", in: "header", name });
  const components = { securitySchemes: { a: key("a"), b: key("b") } };
  const { app } = await serveContract(
    api({ "/x": guarded("a", []), "/x#b": guarded("b", ["n"]) }, { components }),
  );
  expect(await outcome(app, "/x", { json: { n: 1 }, headers: { b: "1" } })).toBe("b");
  expect(await outcome(app, "/x", { json: {}, headers: { b: "1" } })).toBe("422 n");
  expect(await outcome(app, "/x", { json: { n: 1 } })).toBe("401 a");
});

test.each([
  ["named in the suffix", (name) => `/#X-Action=${name}`],
  ["under a label", (name) => `/#${name}`],
])("among many actions %s, a header finds the one", async (_name, keyOf) => {
  const action = (name) => {
    const parameters = [{ name: "X-Action", in: "header", required: true, schema: { enum: [name] } }];
    return [keyOf(name), post(name, [name], { parameters })];
  };
  const { app } = await serveContract(
    api(Object.fromEntries(Array.from({ length: 30 }, (_, index) => action(`a${index}`)))),
  );
  const headers = { "x-action": "a20" };
  expect(await outcome(app, "/", { json: { a20: 1 }, headers })).toBe("a20");
  expect(await outcome(app, "/", { json: {}, headers })).toBe("422 a20");
});
