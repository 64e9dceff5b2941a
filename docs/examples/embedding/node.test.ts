import assert from "node:assert/strict";
import { test } from "node:test";
import { defineModule, endpoint, json, start } from "wirebin";

const shop = defineModule({
  name: "shop",
  endpoints: [endpoint({ path: "/stock", handle: () => json({ left: 3 }) })],
});

test("the client reads the stock", async (context) => {
  const server = await start({ modules: [shop] });
  context.after(() => server.stop());
  const response = await fetch(`${server.url}/stock`);
  assert.deepEqual(await response.json(), { left: 3 });
});
