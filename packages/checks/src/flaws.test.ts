import { describe, expect, test } from "vitest";
import { serveContract } from "./fixtures.ts";

const GONE = { $ref: "gone.yaml" };
const LIST = { type: "array" };
const body = { content: { "application/json": { schema: LIST } } };
const query = (more) => ({ name: "q", in: "query", ...more });
const needed = { name: "n", in: "query", required: true };
const key = (name) => ({ type: "apiKey", in: "header", name });
const api = (post, more) => ({ openapi: "3.0.3", paths: { "/a": { parameters: [needed], post } }, ...more });
const taking = (more, root) => api({ requestBody: body, ...more }, root);
const swagger = (post, more) => ({
  swagger: "2.0",
  paths: { "/a": { parameters: [needed], post } },
  ...more,
});
const swaggerBody = { name: "b", in: "body", schema: LIST };
const statuses = async ({ app }, ...requests) =>
  Promise.all(requests.map(async ([path, sent]) => (await app.request(`/check${path}`, sent)).status));
const [good, bad] = [{ json: [] }, { json: 1 }];

describe("a flaw costs only its spot", () => {
  const media = (value) => api({ requestBody: { content: { "application/json": value } } });
  const form = (encoding) =>
    taking({ requestBody: { content: { "application/json": { schema: LIST, encoding } } } });
  const secured = (security, k = key("k")) =>
    taking({ security }, { components: { securitySchemes: { k } } });

  // The contract, the end of the place that is announced, and the status of a body that is not a list.
  test.each([
    [api(GONE), "post/$ref", 200],
    [api(null), "post", 200],
    [api({ $ref: "#/paths/~1a/post" }), "post", 200],
    [api({ ...GONE, requestBody: body }), "post/$ref", 422],
    [taking({ operationId: {} }), "operationId", 422],
    [taking({ parameters: {} }), "post/parameters", 422],
    [taking({ parameters: [null] }), "parameters/0", 422],
    [taking({ parameters: [{ $ref: "https://specs.example/p.yaml" }] }), "parameters/0/$ref", 422],
    [taking({ parameters: [{ in: "query", required: true }] }), "0/name", 422],
    [taking({ parameters: [query({ name: "", required: true })] }), "0/name", 422],
    [taking({ parameters: [query({ in: "path", required: true })] }), "parameters/0", 422],
    [taking({ parameters: [query({ required: "true" })] }), "0/required", 422],
    [
      taking({ parameters: [query({ style: 5, required: true, schema: { type: "object" } })] }),
      "0/style",
      422,
    ],
    [taking({ parameters: [query({ content: { "application/json": null } })] }), "application~1json", 422],
    [api({ parameters: [swaggerBody] }), "0/in", 200],
    [api({ requestBody: {} }), "requestBody", 200],
    [api({ requestBody: null }), "requestBody", 200],
    [api({ requestBody: { $ref: "#/nothing" } }), "requestBody/$ref", 200],
    [api({ requestBody: { content: [] } }), "content", 200],
    [api({ requestBody: { content: { "application-json": {} } } }), "application-json", 200],
    [api({ requestBody: { ...body, required: 1 } }), "requestBody/required", 422],
    [media(null), "application~1json", 200],
    [media({ "x-wirebin-proto": { file: "gone.proto", message: "M" } }), "x-wirebin-proto", 200],
    [media({ "x-wirebin-proto": "m.proto" }), "x-wirebin-proto", 200],
    [form([]), "encoding", 422],
    [form({ f: { contentType: 5 } }), "contentType", 422],
    [taking({ servers: [{ url: 5 }] }), "0/url", 422],
    [taking({ servers: [{ url: "/{v}", variables: { v: { enum: 5 } } }] }), "v/enum", 422],
    [secured({ k: [] }), "post/security", 422],
    [secured(["k"]), "security/0", 422],
    [secured([{ other: [] }]), "0/other", 422],
    [secured([{ k: [] }], { type: "apiKey", in: "body" }), "k/in", 422],
    [secured([{ k: [] }], GONE), "k/$ref", 422],
    [swagger(GONE), "post/$ref", 200],
    [swagger({ parameters: [GONE] }), "0/$ref", 200],
    [swagger({ parameters: [{ ...swaggerBody, in: "Body" }] }), "0/in", 200],
    [swagger({ parameters: [null, swaggerBody], responses: { 200: null } }), "parameters/0", 422],
    [swagger({ parameters: [swaggerBody, swaggerBody] }), "parameters/1", 422],
    [swagger({ parameters: [swaggerBody], consumes: "application/json" }), "post/consumes", 422],
    [swagger({ parameters: [swaggerBody] }, { basePath: 1 }), "#/basePath", 422],
    [swagger({ parameters: [swaggerBody] }, { securityDefinitions: { k: null } }), "/k", 422],
  ])("%#: %j", async (contract, place, ofBadBody) => {
    const served = await serveContract(contract);
    expect(served.notices).toContainEqual(expect.stringContaining(`${place})`));
    expect(await statuses(served, ["/a?n=1", good], ["/a", good], ["/a?n=1", bad])).toEqual([
      200,
      422,
      ofBadBody,
    ]);
  });

  test.each([{ openapi: "3.1.0" }, { swagger: "2.0" }])(
    "a path item of %j takes any method",
    async (version) => {
      const id = { name: "id", in: "path", schema: { type: "integer" } };
      const served = await serveContract({
        ...version,
        paths: { "/a/b": GONE, "/a/{id}": { get: { parameters: [id] } } },
      });
      expect(await statuses(served, ["/a/b"], ["/a/b", bad], ["/a/c"])).toEqual([200, 200, 422]);
    },
  );

  test("the sound parts of a requirement are enforced", async () => {
    const served = await serveContract(secured([{ k: null, other: [] }]));
    expect(await statuses(served, ["/a?n=1", good], ["/a?n=1", { ...good, headers: { k: "1" } }])).toEqual([
      401, 200,
    ]);
  });

  test("what is plainly meant is read", async () => {
    const paths = { a: { POST: { requestBody: body } } };
    const served = await serveContract({ openapi: "3.0.3", servers: ["https://api.example/v1"], paths });
    expect(await statuses(served, ["/v1/a", good], ["/a", bad])).toEqual([200, 422]);
    expect(served.notices.map((notice) => notice.split(":")[0])).toEqual(["note", "note", "note"]);
  });

  test("/constraints has every place", async () => {
    const { app } = await serveContract(taking({ parameters: [null, 5] }));
    expect((await app.request("/constraints")).json.notices[0].places).toEqual(
      [0, 1].map((index) => `api/c.yaml#/paths/~1a/post/parameters/${index}`),
    );
  });
});

test.each([
  [api({ $ref: "broken.yaml" }), "broken.yaml: Invalid YAML"],
  [swagger({ parameters: [{ $ref: "broken.yaml" }] }), "broken.yaml: Invalid YAML"],
  [
    api({ requestBody: { content: { "a/b": { "x-wirebin-proto": { file: "m.proto", message: "M" } } } } }),
    "line 1",
  ],
  [{ openapi: "3.0.3", paths: GONE }, /no operation to check against.*gone.yaml: no such file/],
])("start-up still stops: %#", async (contract, message) => {
  await expect(
    serveContract(contract, { "api/broken.yaml": "a: [", "api/m.proto": "message {" }),
  ).rejects.toThrow(message);
});

describe("a secret", () => {
  const load = (post, root, k = key("k")) => {
    const securitySchemes = { k, flawed: {}, digest: { type: "http", scheme: "digest" } };
    return serveContract(api(post, { components: { securitySchemes }, ...root }), {}, { k: "s" });
  };
  const root = { security: [{ k: [] }] };

  test.each([
    [{ security: { k: [] } }, {}],
    [{ security: ["k"] }, {}],
    [{ security: [{ k: [] }, { flawed: [] }] }, {}],
    [{ security: GONE }, root],
  ])("is not left open by %j", async (post, more) => {
    await expect(load(post, more)).rejects.toThrow('past the --contract-secret of "k"');
  });

  test("is named first where an operation that may ask for it cannot be read", async () => {
    const paths = { "/a": { get: { security: [{ k: [] }] }, post: GONE } };
    const { notices } = await serveContract(
      { swagger: "2.0", securityDefinitions: { k: key("k") }, paths },
      {},
      { k: "s" },
    );
    expect(notices[0]).toMatch(/^not enforced: --contract-secret, if .*~1a\/post/);
  });

  test("needs a sound scheme", async () => {
    await expect(load({}, root, { type: "apiKey" })).rejects.toThrow(
      "securitySchemes/k/in: expected a string",
    );
  });

  test.each([GONE, { security: null }, { security: [{ k: [], flawed: [] }] }])(
    "holds for %j",
    async (post) => {
      const sending = (k) => ["/a?n=1", { method: "POST", headers: { k } }];
      expect(await statuses(await load(post, root), sending("s"), sending("x"))).toEqual([200, 401]);
    },
  );

  test.each([{}, { security: [{ k: [] }, { digest: [] }] }])(
    "that %j does not enforce is the first notice",
    async (post) => {
      expect((await load(post)).notices[0]).toContain('not enforced: --contract-secret of "k"');
    },
  );
});

test("a file that goes missing leaves the last good rules, and one that appears is read", async () => {
  const served = await serveContract(api({ $ref: "op.yaml" }));
  const status = async () => (await statuses(served, ["/a?n=1", bad]))[0];
  expect(await status()).toBe(200);
  served.files["api/op.yaml"] = { requestBody: body };
  expect(await status()).toBe(422);
  delete served.files["api/op.yaml"];
  expect(await status()).toBe(422);
  served.files["api/c.yaml"] = api({ requestBody: {} });
  expect(await status()).toBe(200);
});

describe("$ref where the spec has none", () => {
  const to = (name) => ({ $ref: `parts/all.yaml#/${name}` });
  const expectEnforced = async (served) => {
    const headers = { k: "1" };
    const requests = [
      ["/a?n=1", { ...good, headers }],
      ["/a", { ...good, headers }],
      ["/a?n=1", { ...bad, headers }],
      ["/a?n=1", good],
    ];
    expect(await statuses(served, ...requests)).toEqual([200, 422, 422, 401]);
    expect(served.notices.filter((notice) => !/^note: .* outside the spec/.test(notice))).toEqual([]);
    expect(served.notices).not.toEqual([]);
  };

  test("in OpenAPI 3", async () => {
    const parts = {
      paths: { "/a": { $ref: "#/item", parameters: [{ $ref: "#/common" }] } },
      item: { post: { $ref: "../op.yaml", security: { $ref: "#/security" } } },
      common: [needed],
      security: [{ k: [] }],
      content: { "application/json": { schema: { $ref: "../c.yaml#/components/schemas/List" } } },
      components: { securitySchemes: { $ref: "#/schemes" }, schemas: { $ref: "#/schemas" } },
      schemes: { k: key("k") },
      schemas: { List: LIST },
    };
    const files = {
      "api/parts/all.yaml": parts,
      "api/op.yaml": { requestBody: { content: to("content") }, security: [] },
    };
    await expectEnforced(
      await serveContract({ openapi: "3.0.3", paths: to("paths"), components: to("components") }, files),
    );
  });

  test("in Swagger 2.0", async () => {
    const parts = {
      paths: { "/a": { $ref: "#/item", parameters: { $ref: "#/common" } } },
      item: { post: { $ref: "../../op.yaml", security: [{ k: [] }] } },
      common: [needed],
      schemes: { k: key("k") },
    };
    const files = { "api/parts/all.yaml": parts };
    files["op.yaml"] = { parameters: [{ ...swaggerBody, schema: { $ref: "#/x-list" } }], "x-list": LIST };
    await expectEnforced(
      await serveContract({ swagger: "2.0", paths: to("paths"), securityDefinitions: to("schemes") }, files),
    );
  });

  test("a pointer that leads through itself ends", async () => {
    const { notices } = await serveContract(api({ $ref: "#/x-a/b" }, { "x-a": { $ref: "#/x-a/c" } }));
    expect(notices).toEqual([expect.stringContaining("points at nothing")]);
  });
});

test("a Swagger 2.0 schema may refer into a part that conversion moves", async () => {
  const schema = { items: { type: "integer", "x-nullable": true } };
  const reference = { $ref: "#/paths/~1b/get/responses/200/schema" };
  const contract = swagger({ parameters: [{ ...swaggerBody, schema: reference }] });
  contract.paths["/b"] = { get: { responses: { 200: { schema } } } };
  const served = await serveContract(contract);
  expect(await statuses(served, ["/a?n=1", { json: [1, null] }], ["/a?n=1", { json: ["1"] }])).toEqual([
    200, 422,
  ]);
});
