import { testApp } from "@wirebin/core/fixtures";
import { expect, test } from "vitest";
import { rateLimit } from "./rate-limit.ts";

test("a window ends, and only the hops of trusted proxies count", async () => {
  let now = 0;
  const proxies = [
    { address: "127.0.0.0", bits: 8 },
    { address: "fd00::", bits: 8 },
  ];
  const app = testApp([], { middleware: [rateLimit({ count: 1, windowMs: 10_000 }, proxies, () => now)] });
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
  expect([await ask("made-up"), await ask("another")]).toEqual([200, "10"]);
  now = 10_000;
  expect(await ask("203.0.113.1")).toBe(200);
});
