import { Type } from "@sinclair/typebox";
import { HttpError, reply } from "@wirebin/core";
import { expect, test, vi } from "vitest";
import { endpoint, extractor } from "./endpoint.ts";
import { testApp } from "./fixtures.ts";
import { provide, token, using } from "./token.ts";

const [a, b] = [token("a"), token("b")];
const at = (more) => endpoint({ path: "/x", method: "ANY", handle: (_context, deps) => deps, ...more });

test("middleware, guards, per-request providers and the handler share one run of an extractor", async () => {
  const extract = vi.fn(({ query }) => query.n);
  const n = extractor({ input: { query: Type.Object({ n: Type.Integer() }) }, extract });
  const stamp = (name, needs) =>
    using(needs, (deps) => async (_request, next) => {
      const answer = await next();
      answer.headers[name] = JSON.stringify(deps);
      return answer;
    });
  const providers = [provide(a, { scope: "request", needs: { n }, create: ({ n }) => n + 1 })];
  const guards = [extractor({ needs: { n }, extract: (_context, { n }) => n > 0 })];
  const endpoints = [at({ guards, middleware: [stamp("inner", { a, n })], needs: { a, n } })];
  const app = testApp([{ name: "m", providers, endpoints }], { middleware: [stamp("outer", { n })] });
  expect(await app.request("/x?n=1")).toMatchObject({
    json: { a: 2, n: 1 },
    headers: { inner: '{"a":2,"n":1}', outer: '{"n":1}' },
  });
  expect((await app.request("/x?n=5")).json).toEqual({ a: 6, n: 5 });
  expect(extract).toHaveBeenCalledTimes(2);
  expect((await app.request("/x?n=z")).status).toBe(400);
});

test("a provider's extractor sees the providers of the provider's module", async () => {
  const hidden = extractor({ needs: { b }, extract: (_context, { b }) => b });
  const providers = [
    provide(b, { create: () => "private" }),
    provide(a, { scope: "request", needs: { hidden }, create: ({ hidden }) => hidden }),
  ];
  const imports = [{ name: "inner", providers, exports: [a] }];
  const app = testApp([{ name: "m", imports, endpoints: [at({ needs: { a } })] }]);
  expect((await app.request("/x")).json).toEqual({ a: "private" });
});

const ofA = extractor({ needs: { a }, extract: () => 1 });
const create = () => 1;
test.each([
  [{ providers: [provide(b, { needs: { ofA }, create })] }, '"ofA" is provided per request, so provider "b"'],
  [{ providers: [provide(b, { scope: "request", needs: { ofA }, create })] }, 'no provider for "a"'],
  [{ providers: [provide(a, { scope: "request", needs: { ofA }, create })] }, "Circular providers: a -> a"],
  [{ endpoints: [at({ pipes: [using({ ofA }, create)] })] }, '"ofA" is provided per request, so using()'],
])("an extractor where it cannot run is an error at start-up: %#", (module, message) => {
  expect(() => testApp([{ name: "m", ...module }])).toThrow(message);
});

test.each([{}, { manual: true }])("a pipe sees the request, with the input %j", async (more) => {
  const spec = at({
    input: { query: Type.Object({ by: Type.String() }), ...more },
    pipes: [(_value, _part, request) => ({ by: request.method })],
    handle: async (context) => ((await context.validate?.()) ?? context).query,
  });
  expect((await testApp([{ name: "m", endpoints: [spec] }]).request("/x")).json).toEqual({ by: "GET" });
});

async function retry(_request, next) {
  const first = await next();
  return first.status < 500 ? first : next();
}
function failingOnce(then) {
  return vi.fn(then).mockRejectedValueOnce(new HttpError(503, "Busy"));
}

test("a retry reads the body again, and runs again only the extractors and providers that it has to", async () => {
  const [outer, inner, kept] = [vi.fn(), vi.fn(), vi.fn()];
  const [before, after] = [extractor({ extract: outer }), extractor({ extract: inner })];
  const [flaky, stop] = [failingOnce(() => "b"), vi.fn()];
  const providers = [
    provide(a, { scope: "request", create: kept, stop }),
    provide(b, { scope: "request", create: flaky, stop }),
  ];
  const spec = at({
    middleware: [using({ before }, () => retry)],
    needs: { before, after, a, b },
    input: { body: Type.Array(Type.Integer()) },
    handle: ({ body }, { b }) => [...body, b],
  });
  const answer = await testApp([{ name: "m", providers, endpoints: [spec] }]).request("/x", { json: [1] });
  expect(answer.json).toEqual([1, "b"]);
  expect([outer, inner, kept, flaky, stop].map(({ mock }) => mock.calls.length)).toEqual([1, 2, 1, 2, 2]);
});

test("a streamed request can be retried only if the middleware has kept its body", async () => {
  const onError = vi.fn();
  const handle = async ({ request }) => reply(Buffer.concat(await Array.fromAsync(request.stream())));
  const twice = (_request, next) => next().then(next);
  const keeping = (request, next) => request.body().then(next);
  const send = (...middleware) =>
    testApp([{ name: "m", endpoints: [at({ middleware, handle })] }], { onError }).request("/x", {
      body: "hi",
    });
  expect([(await send(keeping, twice)).text, (await send(twice)).status]).toEqual(["hi", 500]);
  expect(onError.mock.calls).toEqual([[new Error("The body was streamed, and not kept")]]);
});

async function* joined(...replies) {
  for (const { body } of replies) yield* body;
}
test.each([
  ["the second", async (next) => (await next()) && next(), "2", [1]],
  ["the first", async (next) => (await Promise.all([next(), next()]))[0], "1", [2]],
  ["the faster", (next) => Promise.race([next(), next()]), "1", [2]],
  ["neither", async (next) => (await next()) && (await next()) && reply("own"), "own", [1, 2]],
  ["both", async (next) => reply(joined(await next(), await next())), "12", []],
  ["a stream of the second", async (next) => (await next()) && reply(joined(await next())), "2", [1]],
])("when middleware sends %s of two streams, the rest are cancelled", async (_name, choose, text, unused) => {
  const cancelled = [];
  let count = 0;
  function handle() {
    const attempt = ++count;
    const pull = (controller) => {
      controller.enqueue(String(attempt));
      controller.close();
    };
    return new ReadableStream({ pull, cancel: () => void cancelled.push(attempt) }, { highWaterMark: 0 });
  }
  const endpoints = [at({ middleware: [(_request, next) => choose(next)], handle })];
  expect((await testApp([{ name: "m", endpoints }]).request("/x")).text).toBe(text);
  expect(cancelled).toEqual(unused);
});
