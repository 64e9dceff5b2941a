import { expect, test } from "vitest";
import { isAllowedRedirect } from "./caller-reply.ts";

const hosts = ["good.example", "ported.example:8443"];

test.each([
  "/get",
  "get?to=http://x",
  "",
  "https://GOOD.example:1/a",
  "//good.example",
  "https://ported.example:8443",
])("%j is allowed", (target) => {
  expect(isAllowedRedirect(target, hosts)).toBe(true);
});

test.each([
  "https://bad.example",
  "//bad.example",
  "///bad.example",
  "/\\bad.example",
  "\\\\bad.example",
  "/\t/bad.example",
  " //bad.example",
  "/%2Fbad.example",
  "%252F%252Fbad.example",
  "http:bad.example",
  "https://good.example@bad.example",
  "https://good.example:1@bad.example",
  "https://good.example\\@bad.example",
  "https://good.example.bad.example",
  "https://good.example%2Ebad.example",
  "https://ported.example",
  "javascript:alert(1)",
])("%j is refused", (target) => {
  expect(isAllowedRedirect(target, hosts)).toBe(false);
});
