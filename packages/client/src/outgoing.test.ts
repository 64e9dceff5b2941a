import { expect, test } from "vitest";
import type { Capture } from "./bin-client.ts";
import { toOutgoing } from "./outgoing.ts";

const BASE = {
  id: 1,
  method: "POST",
  path: "/b/x",
  query_string: "",
  query: {},
  headers: {},
  cookies: {},
  client_ip: "::1",
  peer_ip: null,
  timestamp: "T",
  body_bytes: 0,
};
const outgoing = (fields: Partial<Capture>, to = "http://app/hook", prefix = "") =>
  toOutgoing({ ...BASE, ...fields }, new URL(to), prefix);

test.each([
  "/..",
  "/a/../..",
  "/%2e%2E/a",
  "/.%2e",
  "/..%2fa",
  "/a\\..\\b",
  "/..%5c",
  "/%252e%252e/",
  "/..;x/",
  "/..%00",
  "/..%20/",
  "/..#",
])("the sub-path %s is refused", (sub_path) => expect(() => outgoing({ sub_path })).toThrow("could leave"));

test.each(["", "/", "//a", "/a..b", "/..a", "/a%2Fb%zz", "/./a"])("the sub-path %j is kept", (sub_path) => {
  expect(outgoing({ sub_path }).target).toBe(`/hook${sub_path}`);
});

test("an older capture's sub-path comes from its path, and the queries are joined", () => {
  const capture = { path: "/b/p/b/x/b/y", query_string: "a=%2f&wirebin%5Ftoken=[token]&&b" };
  expect(outgoing(capture, "http://app/hook/?k=1", "/b/p").target).toBe("/hook/b/y?k=1&a=%2f&&b");
});

test("HTTP/2's pseudo-headers go, and its cookies are joined", () => {
  const header_lines = [
    [":method", "POST"],
    ["cookie", "a=1"],
    ["cookie", "b=2"],
  ] as const;
  expect(outgoing({ header_lines, headers: { cookie: "a=1; b=2" } }).headers).toEqual([
    ["Host", "app"],
    ["cookie", "a=1; b=2"],
  ]);
});

test("a body that is not there is not sent as an empty one", () => {
  expect(() => outgoing({ body_bytes: null })).toThrow("hid its body");
  expect(() => outgoing({ body_bytes: 5 })).toThrow("redacted");
});
