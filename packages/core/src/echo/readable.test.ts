import { expect, test } from "vitest";
import { readableRequest } from "./readable.ts";

const request = (body_text: string, path = "/a") => ({
  id: 3,
  method: "POST",
  path,
  query_string: "x=1",
  query: {},
  headers: { a: "b" },
  cookies: {},
  client_ip: "::1",
  peer_ip: null,
  timestamp: "T",
  body_bytes: body_text.length,
  body_text,
});

test("JSON is indented, and keeps its digits", () => {
  expect(readableRequest(request('{"n":1.10}'), false)).toBe(
    '#3 POST /a?x=1\n  T from ::1\n  a: b\n  (10 bytes)\n  {\n    "n": 1.10\n  }\n',
  );
});

test("the only escape sequences are the colours", () => {
  const hostile = request("\x1b[2J\rx", "/\x9b\n");
  expect(readableRequest(hostile, false)).toContain("  \\u001b[2J\\u000dx\n");
  expect(readableRequest(hostile, true)).toContain("\x1b[1m#3 POST /\\u009b\\u000a?x=1\x1b[0m\n");
});

test("long lines and long bodies are cut, and the rest counted", () => {
  expect(readableRequest(request("x".repeat(598)), false)).toMatch(/x… 100 more characters\n$/);
  expect(readableRequest(request(`${"x\n".repeat(99)}x`), false)).toMatch(/… 41 more lines\n$/);
});
