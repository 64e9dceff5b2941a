// Mounts `wirebin/elysia` in apps that have routes and hooks of their own.
import assert from "node:assert/strict";
import { Elysia } from "elysia";
import { wirebin } from "wirebin/elysia";

async function serving(app, check) {
  app.listen({ hostname: "127.0.0.1", port: 0 });
  await check((path, init) =>
    fetch(`http://127.0.0.1:${app.server.port}${path}`, { redirect: "manual", ...init }),
  );
  await app.stop();
}
const post = { method: "POST", body: '{ "a": 1 }', headers: { "content-type": "application/json" } };

const atRoot = new Elysia()
  .get("/health", () => "mine")
  .use(wirebin({ metrics: true, contract: "docs/examples/contract/shop.yaml" }))
  .onError(({ code }) => `host ${code}`)
  .get("/boom", () => Promise.reject(new Error("boom")));
await serving(atRoot, async (send) => {
  assert.equal(await (await send("/health")).text(), "mine");
  assert.equal(await (await send("/nowhere")).text(), "host NOT_FOUND");
  assert.equal(await (await send("/boom")).text(), "host UNKNOWN");
  const echo = await (await send("/echo", post)).json();
  assert.deepEqual([echo.body_text, echo.peer_ip], [post.body, "127.0.0.1"]);
  assert.equal((await send("/bytes/7", { method: "HEAD" })).headers.get("content-length"), "7");
  // Every path that the index lists has been mounted. No endpoint waits or streams for this method.
  for (const { path } of (await (await send("/")).json()).endpoints) {
    const response = await send(path.replace(/:\w+|\*/g, "0"), { method: "PURGE" });
    assert.notEqual(await response.text(), "host NOT_FOUND", path);
  }
});

const prefixed = wirebin({ prefix: "/debug" });
const bare = wirebin();
const grouped = new Elysia({ prefix: "/v1" })
  .get("/*", () => "page")
  .group("/api", (group) => group.use(prefixed))
  .group("/bare", (group) => group.use(bare));
await serving(grouped, async (send) => {
  assert.equal((await (await send("/v1/api/debug/echo/x")).json()).path, "/v1/api/debug/echo/x");
  assert.equal((await send("/v1/api/debug/redirect/1")).headers.get("location"), "/v1/api/debug/get");
  assert.ok((await (await send("/v1/api/debug")).json()).endpoints);
  assert.match((await (await send("/v1/bare/bins", { method: "POST" })).json()).url, /\/v1\/bare\/b\//);
  assert.equal(await (await send("/v1/other")).text(), "page");
});
await Promise.all([prefixed.stop(), bare.stop()]);

const reading = new Elysia().onRequest(async ({ request }) => void (await request.text())).use(wirebin());
await serving(reading, async (send) => {
  assert.equal((await (await send("/echo", post)).json()).warnings[0].code, "body_hidden");
});

const parsing = new Elysia()
  .onParse(() => {})
  .onBeforeHandle(({ body }) => void body)
  .use(wirebin());
await serving(parsing, async (send) => {
  assert.equal((await (await send("/echo", post)).json()).body_text, post.body);
});
console.log("passed");
