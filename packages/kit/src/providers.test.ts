import { json, reply } from "@wirebin/core";
import { expect, test, vi } from "vitest";
import { endpoint } from "./endpoint.ts";
import { testApp } from "./fixtures.ts";
import { provide, token, using } from "./token.ts";

const [a, b] = [token("a"), token("b")];
const showing = (path, needs) => endpoint({ path, needs, handle: (_context, deps) => json(deps) });
const get = async (app, path) => (await app.request(path)).json;
function counter() {
  let count = 0;
  return () => ++count;
}

test("one provider gives each configured module its own value, and equal ones the same", async () => {
  const greeter = provide(b, { needs: { a }, create: ({ a }) => `hello ${a}` });
  const shared = provide(token("c"), { create: counter() });
  const configured = (name) => ({
    name,
    providers: [provide(a, { create: () => name }), greeter, shared],
    endpoints: [showing(`/${name}`, { b, c: shared.token })],
  });
  const app = testApp([configured("x"), configured("y")]);
  expect([await get(app, "/x"), await get(app, "/y")]).toEqual([
    { b: "hello x", c: 1 },
    { b: "hello y", c: 1 },
  ]);
});

test("an async create is awaited by providers, using() and handlers, with or without start", async () => {
  const start = vi.fn();
  const tag = using({ b }, ({ b }) => async (_request, next) => ({ ...(await next()), status: b }));
  const providers = [
    provide(b, { needs: { a }, create: async ({ a }) => a + 1, start }),
    provide(a, { create: async () => 200 }),
  ];
  const app = testApp([{ name: "m", providers, middleware: [tag], endpoints: [showing("/x", { a })] }]);
  expect(await app.request("/x")).toMatchObject({ status: 201, json: { a: 200 } });
  await app.start();
  expect(start).toHaveBeenCalledWith(201);
});

test("an async create that fails stops the start", async () => {
  const providers = [provide(a, { create: () => Promise.reject(new Error("no database")) })];
  await expect(testApp([{ name: "m", providers }]).start()).rejects.toThrow("no database");
});

test("a transient provider is created once for each that needs it", async () => {
  const stop = vi.fn();
  const providers = [
    provide(a, { scope: "transient", create: counter(), stop }),
    provide(b, { needs: { a }, create: ({ a }) => a }),
  ];
  const app = testApp([
    { name: "m", providers, endpoints: [showing("/x", { a, b }), showing("/y", { a, b })] },
  ]);
  await app.start();
  expect([await get(app, "/x"), await get(app, "/x"), await get(app, "/y")]).toEqual([
    { a: 2, b: 1 },
    { a: 2, b: 1 },
    { a: 3, b: 1 },
  ]);
  await app.stop();
  expect(stop.mock.calls).toEqual([[3], [2], [1]]);
});

test("a per-request provider is shared within a request, and stopped after its reply", async () => {
  const events = [];
  const providers = [
    provide(a, { scope: "request", create: counter(), stop: (value) => events.push(`stop ${value}`) }),
    provide(b, { scope: "request", needs: { a }, create: async ({ a }, request) => request.path + a }),
  ];
  async function* pieces() {
    yield "x";
    events.push("streamed");
  }
  const endpoints = [
    showing("/x", { a, b }),
    endpoint({ path: "/stream", needs: { a }, handle: () => reply(pieces()) }),
    endpoint({ path: "/fail", needs: { a }, handle: () => JSON.parse("") }),
  ];
  const app = testApp([{ name: "m", providers, endpoints }]);
  expect([await get(app, "/x"), await get(app, "/x")]).toEqual([
    { a: 1, b: "/x1" },
    { a: 2, b: "/x2" },
  ]);
  await app.request("/stream");
  await app.request("/fail");
  expect(events).toEqual(["stop 1", "stop 2", "streamed", "stop 3", "stop 4"]);
});

test("a module passes on the exports of a module that it exports", async () => {
  const inner = { name: "inner", providers: [provide(a, { create: () => 1 })], exports: [a] };
  const middle = { name: "middle", imports: [inner], exports: [inner] };
  const outer = { name: "outer", imports: [middle], exports: [middle] };
  const app = testApp([{ name: "m", imports: [outer], endpoints: [showing("/x", { a })] }]);
  expect(await get(app, "/x")).toEqual({ a: 1 });
});

const create = () => 1;
const perRequest = provide(a, { scope: "request", create });
test.each([
  [
    { providers: [perRequest, provide(b, { needs: { a }, create })] },
    'so provider "b", which outlives a request',
  ],
  [
    { providers: [perRequest], endpoints: [showing("/x")], pipes: [using({ a }, create)] },
    "so using() in endpoint /x",
  ],
  [
    {
      providers: [provide(a, { scope: "transient", create: async () => 1 })],
      endpoints: [showing("/x", { a })],
    },
    "transient and async",
  ],
  [{ providers: [provide(a, { scope: "transient", needs: { a }, create })] }, "Circular providers: a -> a"],
  [{ providers: [provide(a, { scope: "session", create })] }, 'scope: expected "app"'],
  [{ providers: [a] }, 'module "m": providers[0]: expected a provider, got a token'],
  [{ exports: [{ name: "other" }] }, 'exports module "other", but does not import it'],
  [{ imports: [undefined] }, 'module "m": imports[0]: expected a module, got nothing'],
  [{ imports: [create] }, "expected a module, got a function"],
  [{ guards: [using({}, create)] }, "guards[0]: expected a function or an extractor, got using()"],
  [{ middleware: create }, "middleware: expected a list, got a function"],
  [
    { middleware: [using({}, create)], endpoints: [showing("/x")] },
    "the result of using(): expected a function, got 1",
  ],
  [
    { endpoints: [showing("/x", { a: perRequest })] },
    "needs.a: expected a token or an extractor, got a provider",
  ],
  [{ endpoints: [{ path: "/x" }] }, "endpoint /x: handle: expected a function, got nothing"],
])("wrong wiring names its place: %#", (module, message) => {
  expect(() => testApp([{ name: "m", ...module }])).toThrow(message);
});
