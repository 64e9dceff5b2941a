import { echoModule } from "@wirebin/debug";
import { testApp } from "@wirebin/kit/fixtures";
import { expect, test } from "vitest";
import { rateLimit } from "./rate-limit.ts";

test("a window ends, and only the hops of trusted proxies count", async () => {
  let now = 0;
  const proxies = [
    { address: "127.0.0.0", bits: 8 },
    { address: "fd00::", bits: 8 },
  ];
  const app = testApp([echoModule], {
    middleware: [rateLimit({ count: 1, windowMs: 10_000 }, proxies, () => now)],
  });
  const ask = async (hops) => {
    const { status, headers } = await app.request("/echo", { headers: { "x-forwarded-for": hops } });
    return headers["retry-after"] ?? status;
  };
  expect([await ask("203.0.113.1"), await ask("203.0.113.2")]).toEqual([200, 200]);
  now = 2500;
  expect([await ask("198.51.100.9, 203.0.113.1, fd00::1"), await ask("203.0.113.1:4711")]).toEqual([
    "8",
    "8",
  ]);
  expect([await ask("reply-up"), await ask("another")]).toEqual([200, "10"]);
  now = 10_000;
  expect(await ask("203.0.113.1")).toBe(200);
});

test.each([
  ["2001:db8:1:2::1", "2001:DB8:1:0002:ffff:ffff:ffff:ffff", 429],
  ["2001:db8::1", "[2001:db8:0:0:1::]:4711", 429],
  ["fe80::1%eth0", "fe80::2", 429],
  ["2001:db8:1:2::1", "2001:db8:1:3::1", 200],
  ["2001:db8::1:0:0:0:1", "2001:db8::1", 200],
  ["203.0.113.1", "::FFFF:cb00:7101", 429],
  ["::ffff:cb00:7101", "::ffff:cb00:7102", 200],
  ["64:ff9b::203.0.113.1", "64:ff9b::203.0.113.2", 200],
])("after %s has used up its limit, %s gets a %i", async (first, second, status) => {
  const limit = rateLimit({ count: 1, windowMs: 1000 }, [{ address: "127.0.0.0", bits: 8 }], () => 0);
  const app = testApp([echoModule], { middleware: [limit] });
  const ask = async (client) =>
    (await app.request("/echo", { headers: { "x-forwarded-for": client } })).status;
  expect([await ask(first), await ask(second)]).toEqual([200, status]);
});
