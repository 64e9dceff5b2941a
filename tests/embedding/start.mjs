// Uses `start` as a test would. It has to end by itself, with nothing left open.
import assert from "node:assert/strict";
import { defineModule, endpoint, json, start } from "wirebin";

const { promise: arrived, resolve: arrive } = Promise.withResolvers();
const own = defineModule({
  name: "own",
  endpoints: [
    endpoint({ path: "/health", handle: () => json("mine") }),
    endpoint({ path: "/hang", handle: () => new Promise(() => arrive()) }),
    endpoint({ path: "/fail", handle: () => Promise.reject(new Error("quotes first-secret-4711")) }),
  ],
});
const first = await start({ token: "first-secret-4711", modules: [own], shutdownTimeout: "50ms" });
const second = await start({
  prefix: "/p",
  wirePort: 0,
  maxBody: 4,
  mockPort: 0,
  contract: "docs/examples/contract/shop.yaml",
});
const status = async (url, init) => {
  const response = await fetch(url, init);
  await response.arrayBuffer();
  return response.status;
};
const headers = { "x-wirebin-token": "first-secret-4711" };

assert.equal(await status(`${first.url}/echo`), 401);
assert.equal(await (await fetch(`${first.url}/health`, { headers })).json(), "mine");
assert.equal(await status(`${first.url}/fail`, { headers }), 500);
assert.equal(await status(`${second.url}/echo`, { method: "POST", body: "1234" }), 200);
assert.equal(await status(`${second.url}/echo`, { method: "POST", body: "12345" }), 413);
assert.equal(await status(second.wireUrl), 200);
assert.equal(await status(`${second.mockUrl}/orders`), 200);

await assert.rejects(start({ wirePort: new URL(first.url).port }), /already in use/);
await assert.rejects(start({ maxbody: 1 }), /maxbody: no such option/);
await assert.rejects(start({ tlsCert: "x" }), /tlsCert and tlsKey: expected both/);

const hanging = assert.rejects(fetch(`${first.url}/hang`, { headers }));
await arrived;
await Promise.all([first.stop(), first.stop(), second.stop(), hanging]);
await assert.rejects(fetch(`${second.url}/echo`));
console.log("passed");
