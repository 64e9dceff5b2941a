import { brotliCompressSync, deflateSync, gzipSync } from "node:zlib";
import { HttpError, reply } from "@wirebin/core";
import { expect, test, vi } from "vitest";
import { endpoint } from "./endpoint.ts";
import { testApp } from "./fixtures.ts";
import { json } from "./json-reply.ts";

const at = (path, handle, more) => endpoint({ path, handle, ...more });
const moduleOf = (...endpoints) => ({ name: "m", endpoints });

test.each([
  ["hi", "text/plain; charset=utf-8", "hi"],
  [{ status: "ok", body: 1 }, "application/json", '{"status":"ok","body":1}\n'],
  [[1], "application/json", "[1]\n"],
  [0, "application/json", "0\n"],
  [null, "application/json", "null\n"],
  [new Uint8Array([97]), "application/octet-stream", "a"],
  [
    [new Date(0), new (class {})(), new Uint8Array(0)],
    "application/json",
    '["1970-01-01T00:00:00.000Z",{},{}]\n',
  ],
  [{ status: 200, headers: { "Content-Type": "a/b" }, body: "own" }, "a/b", "own"],
])("a handler may return %j", async (value, type, text) => {
  const answer = await testApp([moduleOf(at("/x", async () => value))]).request("/x");
  expect(answer).toMatchObject({ status: 200, headers: { "content-type": type }, text });
});

const BINARY = "application/octet-stream";
const abcd = () => new Uint8Array([97, 98, 99, 100]).buffer;
test.each([
  ["a Response", () => new Response("abcd", { headers: { "content-type": "a/b" } }), "a/b", "abcd"],
  ["a Blob", () => new Blob(["ab", "cd"]), BINARY, "abcd"],
  ["a File", () => new File(["abcd"], "a.csv", { type: "text/csv" }), "text/csv", "abcd"],
  ["an ArrayBuffer", abcd, BINARY, "abcd"],
  ["a DataView", () => new DataView(abcd(), 1, 2), BINARY, "bc"],
  ["a Uint16Array", () => new Uint16Array(abcd(), 2), BINARY, "cd"],
  ["a ReadableStream", () => new Blob(["abcd"]).stream(), BINARY, "abcd"],
  ["a reply of a Blob", () => reply(new Blob(["abcd"])), BINARY, "abcd"],
  ["a reply of an ArrayBuffer", () => reply(abcd()), BINARY, "abcd"],
])("a handler, middleware and mapError may return %s", async (_name, make, type, text) => {
  const fail = () => JSON.parse("");
  for (const spec of [
    at("/x", make),
    at("/x", fail, { middleware: [make] }),
    at("/x", fail, { mapError: make }),
  ]) {
    const answer = await testApp([moduleOf(spec)]).request("/x");
    expect(answer).toMatchObject({ status: 200, headers: { "content-type": type }, text });
  }
});

const answerTo = (value, options) => testApp([moduleOf(at("/x", () => value))]).request("/x", options);

test("a Response keeps its status and each cookie, but not what was about its connection", async () => {
  const headers = [
    ["set-cookie", "a=1"],
    ["set-cookie", "b=2"],
    ["transfer-encoding", "chunked"],
    ["content-length", "99"],
  ];
  const answer = await answerTo(Response.json([1], { status: 418, headers }));
  expect([answer.status, answer.json, answer.headers]).toEqual([
    418,
    [1],
    { "set-cookie": ["a=1", "b=2"], "content-type": "application/json" },
  ]);
});

test.each([
  ["gzip", gzipSync],
  ["deflate", deflateSync],
  ["br", brotliCompressSync],
])("a Response keeps Content-Encoding: %s only if its body has it", async (coding, compress) => {
  const init = { headers: { "content-encoding": coding } };
  const packed = await answerTo(new Response(compress("hello"), init));
  expect([packed.headers["content-encoding"], Buffer.from(packed.bytes)]).toEqual([
    coding,
    compress("hello"),
  ]);
  const plain = await answerTo(new Response("hello", init));
  expect([plain.headers["content-encoding"], plain.text]).toEqual([undefined, "hello"]);
});

test("a large Blob is streamed with its length, and an unread stream is cancelled", async () => {
  const large = await answerTo(new Blob([new Uint8Array(2_000_000)]));
  expect([large.headers["content-length"], large.bytes.length]).toEqual(["2000000", 2_000_000]);
  const cancel = vi.fn();
  await answerTo(new Response(new ReadableStream({ cancel })), { method: "HEAD" });
  expect(cancel).toHaveBeenCalledOnce();
});

const forgetful = async (_request, next) => void (await next());
const read = new Response("hi");
await read.text();
const circle = { self: {} };
circle.self = circle;
test.each([
  [() => {}, {}, "The handler of endpoint /x returned nothing"],
  [() => read, {}, "returned a Response whose body has been read"],
  [() => Response.error(), {}, "with the status 0"],
  [() => new Map([["a", 1]]), {}, "JSON cannot carry: the Map would lose its contents"],
  [() => ({ a: [1, { b: new Set([1]) }] }), {}, "the Set at a[1].b would lose"],
  [() => ({ ...json({ a: Promise.resolve(1) }), status: 201 }), {}, "the Promise at a would lose"],
  [() => [1].values(), {}, "the Array Iterator would lose"],
  [() => [new Blob(["a"])], {}, "the Blob at [0] would lose"],
  [() => circle, {}, "JSON cannot carry: Maximum call stack"],
  [() => 1, { middleware: [(_request, next) => next().then(() => json(new Map()))] }, "the Map would lose"],
  [() => json(1, { status: 42 }), {}, "with the status 42"],
  [() => reply({}), {}, "whose body is a value of type object"],
  [() => json(1, { headers: { a: "1\r\nb: 2" } }), {}, 'whose header "a" has a character'],
  [() => 1, { middleware: [forgetful] }, 'Middleware "forgetful" of endpoint /x returned nothing'],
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
