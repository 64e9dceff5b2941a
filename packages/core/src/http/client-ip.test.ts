import { expect, test } from "vitest";
import { bareAddress, clientIp } from "./client-ip.ts";

test("without headers or a peer the client is unknown", () => {
  expect(clientIp({ "x-real-ip": " " }, null)).toEqual({ ip: "unknown", source: "unknown" });
});

test.each([
  ["::ffff:192.0.2.1", "192.0.2.1"],
  ["::ffff:1", "::ffff:1"],
  ["::1", "::1"],
])("the bare form of %s is %s", (address, bare) => {
  expect(bareAddress(address)).toBe(bare);
});
