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

const multipart = (parts: object) =>
  readableRequest(
    { ...request("--b--"), headers: { "content-type": "Multipart/form-data; boundary=b" }, ...parts },
    false,
  )
    .split("\n")
    .slice(3, -1);

test("a multipart body shows its fields and files", () => {
  const form = { to: ["a", "b\x1b"], payload: '{"n":1.10}' };
  const files = [
    { field: "thumb", filename: "a.png", content_type: "image/png", size: 3, content_base64: "////" },
    { field: "note", filename: null, content_type: null, size: 2, content_text: "hi" },
  ];
  expect(multipart({ form, files })).toEqual([
    "  (5 bytes, multipart)",
    "  to: a",
    "  to: b\\u001b",
    "  payload:",
    "    {",
    '      "n": 1.10',
    "    }",
    '  thumb: (file "a.png", image/png, 3 bytes)',
    "  note: (file, 2 bytes)",
    "    hi",
  ]);
});

test("a long field leaves room for the next", () => {
  const lines = multipart({ form: { html: "x\n".repeat(99), to: "a" } });
  expect(lines.slice(-2)).toEqual(["    … 80 more lines", "  to: a"]);
});

test("a multipart body without parts is shown as text", () => {
  expect(multipart({ form: {} })).toEqual(["  (5 bytes)", "  --b--"]);
});
