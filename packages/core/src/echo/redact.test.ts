import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { RawJson } from "../text/json-text.ts";
import { Redactor } from "./redact.ts";

const TOKEN = 'Open/Se"same+4711';
const redactor = new Redactor(TOKEN);
const escaped = (text) => JSON.stringify(text).slice(1, -1);
const redact = (fields) => redactor.echo({ headers: {}, ...fields });

test.each([
  TOKEN,
  TOKEN.toLowerCase(),
  TOKEN.replace("+", " "),
  escaped(TOKEN),
  escaped(escaped(TOKEN).replace("/", "\\/")),
  TOKEN.replace('"', "\\u0022").replace("+", "\\u002B").replace("O", "\\u004f"),
  encodeURIComponent(TOKEN),
  encodeURIComponent(encodeURIComponent(TOKEN)),
])("%s is the token", (spelling) => {
  expect([redactor.text(`<${spelling}>`), redactor.message(`<${spelling}>`)]).toEqual([
    "<[token]>",
    "<[token]>",
  ]);
});

test("a message loses a token that was cut short, and keeps the rest", () => {
  expect(redactor.message('got "open/se\\"sam…" and "…same+471" in Open')).toBe(
    'got "[token]…" and "…[token]" in Open',
  );
});

test("a token that a parser cut at a separator is found in its parts", () => {
  const echo = { headers: {}, cookies: { c2VjcmV0cw: "=" }, client_ip: "first-half" };
  expect(new Redactor("first-half,c2VjcmV0cw==").echo(echo)).toEqual({
    headers: {},
    cookies: { "[token]": "=" },
    client_ip: "[token]",
  });
});

test("an echo without the token stays as it is", () => {
  const echo = {
    headers: { "content-encoding": "gzip", body_base64: "!" },
    body_base64: "AAE=",
    body_json: new RawJson("[1]"),
    form: { files: ["a", "b"] },
    files: [{ field: "f", content_base64: "AAE=" }],
  };
  expect(redact(echo)).toEqual(echo);
});

test.each([
  ["UTF-16LE", (text) => Buffer.from(text, "utf16le")],
  ["UTF-16BE", (text) => Buffer.from(text, "utf16le").swap16()],
  ["UTF-32LE", (text) => Buffer.from(Uint32Array.from(text, (each) => each.charCodeAt(0)).buffer)],
])("a raw body in %s keeps its charset", (_charset, encode) => {
  expect(redact({ body_base64: encode(`a ${escaped(TOKEN)} b`).toString("base64") })).toMatchObject({
    body_base64: encode("a [token] b").toString("base64"),
    warnings: [{ code: "token_redacted" }],
  });
});

test.each([
  [{ body_decoded: TOKEN }, { body_decoded: "[token]" }],
  [{ body_json: new RawJson(JSON.stringify([TOKEN])) }, { body_decoded: '["[token]"]' }],
  [{ form: { a: TOKEN } }, { form: { a: "[token]" } }],
  [{ files: [{ content_base64: btoa(TOKEN) }] }, { files: [{ content_base64: btoa("[token]") }] }],
])("a compressed body is left out if the view %j has the token", (view, expected) => {
  const headers = { "content-encoding": "gzip" };
  for (const level of [0, 9]) {
    const body_base64 = gzipSync(TOKEN.repeat(9), { level }).toString("base64");
    expect(redact({ headers, body_base64, ...view })).toEqual({
      headers,
      ...expected,
      warnings: [{ code: "token_redacted", message: expect.stringContaining("left out") }],
    });
  }
});
