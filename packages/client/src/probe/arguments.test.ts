import { expect, test } from "vitest";
import { parseProbeCommand } from "./arguments.ts";
import { allChecks } from "./checks/index.ts";
import HINTS from "./hints.json" with { type: "json" };

const URL = "https://app.example/debug/";
const parse = (...args) => parseProbeCommand(args, {});

test("-H adds, replaces, empties and removes, as in curl, and knows its secrets", () => {
  const headers = [
    "host: other.example",
    "User-Agent:",
    "X-Empty;",
    "Authorization: Bearer abcdefgh",
    "Cookie: a=1; id=0123456789",
  ];
  const [site] = parse(`${URL}?wirebin_token=a+token`, ...headers.flatMap((line) => ["-H", line])).sources;
  expect(site).toMatchObject({
    base: "https://app.example/debug",
    headers: [
      ["X-Wirebin-Token", "a+token"],
      ["host", "other.example"],
      ["X-Empty", ""],
      ["Authorization", "Bearer abcdefgh"],
      ["Cookie", "a=1; id=0123456789"],
    ],
    secrets: ["a+token", "abcdefgh", "0123456789"],
  });
});

test.each(["/a/../b", "/a%2Fb;c=1?d=/../..", "//a", "/a/%2e%2e"])("--path %s stays below the URL", (path) => {
  expect(parse(URL, "--path", path).paths).toEqual([path]);
});

test.each([
  "/..",
  "/a/../..",
  "/%2E%2e/a",
  "//..",
  "/./..",
  "/a%2Fb/../..",
  "/a/..%2F..",
  "/..;/a",
  "/%252e%252e",
  "/a/..%5c..",
  "/;x/..",
])("--path %s might not", (path) => expect(() => parse(URL, "--path", path)).toThrow("stays below the URL"));

test.each([
  [[], "expected a URL"],
  [[URL, URL, URL], "two to compare"],
  [["https://user:secret@app.example"], "without a user or password"],
  [["ftp://app.example"], "must start with http://"],
  [[`${URL}?key=secret`], "no query"],
  [[URL, "--json=1"], "takes no value"],
  [[URL, "--path"], "expected a value"],
  [[URL, "--path", "/a b"], "percent-encoded"],
  [[URL, "--only", "hots"], 'got "hots"'],
  [[URL, "--proxy", "squid"], "expected one of nginx"],
  [[URL, "-H", "secret"], 'expected "Name: value"'],
  [[URL, "-H", "A: secret\r\nB: c"], "control character"],
  [[URL, "-H", "Content-Length: 5"], "sets Content-Length itself"],
  [[URL, "--resolve", "app.example:443"], "HOST:PORT:ADDRESS"],
  [[URL, "--cacert", "package.json"], "no certificate"],
])("%j is refused, without quoting a secret", (args, cause) => {
  expect(() => parse(...args)).toThrow(cause);
  expect(() => parse(...args)).not.toThrow("secret");
});

test("each hint belongs to a check", () => {
  const ids = allChecks().map(({ id }) => id);
  const keys = Object.values(HINTS).flatMap(Object.keys);
  expect(keys.filter((key) => !ids.includes(key.split(".")[0]))).toEqual([]);
});
