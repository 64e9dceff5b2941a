import { Type } from "@sinclair/typebox";
import { json, reply } from "@wirebin/core";
import { expect, test, vi } from "vitest";
import { endpoint, extractor } from "./endpoint.ts";
import { testApp } from "./fixtures.ts";
import { provide, token } from "./token.ts";

const ok = (more = {}) => endpoint({ path: "/x", handle: () => json(1), ...more });
const [a, b] = [token("a"), token("b")];

test("steps run from the app inwards, and middleware unwinds", async () => {
  const order = [];
  const steps = (level) => ({
    middleware: [
      (_request, next) => order.push(`>${level}`) && next().finally(() => order.push(`<${level}`)),
    ],
    guards: [() => order.push(`guard ${level}`) > 0],
    pipes: [(value) => order.push(`pipe ${level}`) && value],
  });
  const needs = { value: extractor({ extract: () => order.push("extract") }) };
  const spec = ok({
    ...steps("e"),
    needs,
    input: { query: Type.Object({}) },
    handle: () => json(order.push("handle")),
  });
  await testApp([{ name: "m", ...steps("m"), endpoints: [spec] }], steps("a")).request("/x");
  expect(order.join()).toBe(">a,>m,>e,guard a,guard m,guard e,extract,pipe a,pipe m,pipe e,handle,<e,<m,<a");
});

test("the handler never runs on invalid input, and every part's issues come at once", async () => {
  const handle = vi.fn();
  const one = Type.Object({ n: Type.Integer() });
  const input = {
    params: one,
    query: one,
    headers: one,
    cookies: one,
    body: Type.Object({ list: Type.Array(one) }),
  };
  const app = testApp([{ name: "m", endpoints: [ok({ method: "POST", path: "/:n", input, handle })] }]);
  const { status, json } = await app.request("/a?n=1&n=2", { json: { list: [{ n: 1 }, { n: "2" }] } });
  expect([status, json.issues.map((issue) => `${issue.in} ${issue.path} ${issue.code}`)]).toEqual([
    400,
    ["path n type", "query n type", "header n required", "cookie n required", "body list[1].n type"],
  ]);
  expect((await app.request("/1", { body: "x" })).status).toBe(415);
  expect(handle).not.toHaveBeenCalled();
});

test("a refusing guard stops the rest, and an extractor runs once per request", async () => {
  const [extract, later] = [vi.fn(() => "u"), vi.fn(() => true)];
  const user = extractor({ extract });
  const guard = extractor({ needs: { user }, extract: ({ request }) => request.query.in === "1" });
  const app = testApp([{ name: "m", endpoints: [ok({ guards: [guard, later], needs: { user } })] }]);
  expect([(await app.request("/x")).status, (await app.request("/x?in=1")).status]).toEqual([403, 200]);
  expect([extract.mock.calls.length, later.mock.calls.length]).toEqual([2, 1]);
});

test("an unexpected error is a bare 500, and a reply is checked on request", async () => {
  const onError = vi.fn();
  const endpoints = [ok({ handle: () => JSON.parse("secret") }), ok({ path: "/y", output: Type.String() })];
  const app = testApp([{ name: "m", endpoints }], { onError, checkOutput: true });
  expect((await app.request("/x")).json).toEqual({ error: "Internal server error" });
  expect(onError).toHaveBeenCalledOnce();
  expect(await app.request("/y")).toMatchObject({ status: 500, json: { issues: [{ in: "response" }] } });
  expect((await testApp([{ name: "m", endpoints }]).request("/y")).status).toBe(200);
});

test("a body that is read only by a streamed reply leaves nothing in the budget", async () => {
  async function* late(request) {
    yield await request.body();
  }
  const app = testApp([
    {
      name: "m",
      endpoints: [
        ok({ method: "POST", handle: ({ request }) => reply(late(request)) }),
        ok({
          path: "/size",
          method: "POST",
          handle: async ({ request }) => json((await request.body()).length),
        }),
      ],
    },
  ]);
  const body = "a".repeat(600_000);
  expect([
    (await app.request("/x", { body })).text.length,
    (await app.request("/size", { body })).status,
  ]).toEqual([600_000, 200]);
});

test("providers start after what they need, and stop before it", async () => {
  const order = [];
  const hooked = (key, needs) =>
    provide(key, {
      needs,
      create: () => key.name,
      start: (name) => order.push(`+${name}`),
      stop: (name) => order.push(`-${name}`),
    });
  const app = testApp([{ name: "m", providers: [hooked(a, { b }), hooked(b, {})] }]);
  await app.start();
  await app.stop();
  expect(order).toEqual(["+b", "+a", "-a", "-b"]);
});

const create = () => 1;
const hidden = { name: "hidden", providers: [provide(a, { create })] };
test.each([
  [{ endpoints: [ok({ needs: { a } })] }, 'Module "m" has no provider for "a", which endpoint /x needs'],
  [{ imports: [hidden], endpoints: [ok({ needs: { a } })] }, 'export it from module "hidden"'],
  [
    { providers: [provide(a, { needs: { b }, create }), provide(b, { needs: { a }, create })] },
    "Circular providers: a -> b -> a",
  ],
  [{ endpoints: [ok(), ok()] }, "Two endpoints serve GET /x"],
  [{ endpoints: [ok({ path: "/a/*/b" })] }, 'Bad path "/a/*/b"'],
])("bad wiring is an error at start-up: %#", (module, message) => {
  expect(() => testApp([{ name: "m", ...module }])).toThrow(message);
});
