import { HttpError, json, reply } from "@wirebin/core";
import { expect, test, vi } from "vitest";
import { endpoint } from "./endpoint.ts";
import { testApp } from "./fixtures.ts";

const at = (path, handle, more) => endpoint({ path, handle, ...more });
const moduleOf = (...endpoints) => ({ name: "m", endpoints });

test.each([
  ["hi", "text/plain; charset=utf-8", "hi"],
  [{ status: "ok", body: 1 }, "application/json", '{"status":"ok","body":1}\n'],
  [[1], "application/json", "[1]\n"],
  [0, "application/json", "0\n"],
  [null, "application/json", "null\n"],
  [new Uint8Array([97]), "application/octet-stream", "a"],
  [{ status: 200, headers: { "Content-Type": "a/b" }, body: "own" }, "a/b", "own"],
])("a handler may return %j", async (value, type, text) => {
  const answer = await testApp([moduleOf(at("/x", async () => value))]).request("/x");
  expect(answer).toMatchObject({ status: 200, headers: { "content-type": type }, text });
});

const forgetful = async (_request, next) => void (await next());
const twice = (_request, next) => next().then(next);
test.each([
  [() => {}, {}, "The handler of endpoint /x returned nothing"],
  [() => new Response("hi"), {}, "returned a Fetch Response"],
  [() => json(1, { status: 42 }), {}, "with the status 42"],
  [() => reply({}), {}, "whose body is a value of type object"],
  [() => json(1, { headers: { a: "1\r\nb: 2" } }), {}, 'whose header "a" has a character'],
  [() => 1, { middleware: [forgetful] }, 'Middleware "forgetful" of endpoint /x returned nothing'],
  [() => 1, { middleware: [twice] }, "called next() twice"],
  [
    () => JSON.parse(""),
    { mapError: () => "oops" },
    "mapError of endpoint /x returned a value of type string",
  ],
])("a wrong reply is a 500 with its cause: %#", async (handler, steps, cause) => {
  const [onError, handle] = [vi.fn(), vi.fn(handler)];
  const { status } = await testApp([moduleOf(at("/x", handle, steps))], { onError }).request("/x");
  expect([status, handle.mock.calls.length]).toEqual([500, 1]);
  expect(onError.mock.calls.map(([error]) => error.message)).toEqual([expect.stringContaining(cause)]);
});

test("the app's middleware may not forget to return either", async () => {
  expect((await testApp([], { middleware: [forgetful] }).request("/x")).status).toBe(500);
});

test("errors are mapped from the endpoint outwards", async () => {
  const mapper = (level, status) => (error) =>
    error.message.includes(level) ? new HttpError(status, level) : undefined;
  const fail = ({ request }) => Promise.reject(new Error(request.queryString));
  const module = { ...moduleOf(at("/x", fail, { mapError: mapper("e", 401) })), mapError: mapper("m", 402) };
  const middleware = [(request, next) => (request.path === "/early" ? fail({ request }) : next())];
  const app = testApp([module], { mapError: mapper("a", 403), middleware });
  const targets = ["/x?ema", "/x?ma", "/x?a", "/x?z", "/early?ema"];
  const statuses = await Promise.all(targets.map(async (target) => (await app.request(target)).status));
  expect(statuses).toEqual([401, 402, 403, 500, 403]);
});

test("a user's endpoint replaces a built-in one, and a pattern only the newer ones", async () => {
  const builtIn = (path, more) => at(path, () => reply("built in"), more);
  const builtInModules = [
    moduleOf(
      builtIn("/a", { method: ["GET", "POST"] }),
      builtIn("/b/:n"),
      builtIn("/old"),
      builtIn("/new", { policy: { yieldsToUser: true } }),
      builtIn("/new/too", { policy: { yieldsToUser: true } }),
    ),
  ];
  const mine = () => "mine";
  const app = testApp([moduleOf(at("/a", mine), at("/b/:id", mine, { method: "ANY" }), at("/:name", mine))], {
    builtInModules,
  });
  const texts = ["/a", "/b/1", "/new", "/old", "/new/too"].map(
    async (path) => (await app.request(path)).text,
  );
  expect(await Promise.all(texts)).toEqual(["mine", "mine", "mine", "built in", "built in"]);
  expect((await app.request("/a", { method: "POST" })).text).toBe("built in");
});
