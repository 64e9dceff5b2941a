// Small bodies that stand for much data, or that would be repeated in a reply.
import { expect, test } from "vitest";
import { serveContract } from "../fixtures.ts";

const schema = {
  properties: { meta: { type: "object" } },
  additionalProperties: { items: { type: "integer" } },
};
const content = Object.fromEntries(
  ["application/json", "application/yaml", "application/toml", "multipart/form-data"].map((type) => [
    type,
    { schema },
  ]),
);
const { app } = await serveContract({
  openapi: "3.1.0",
  paths: { "/a": { post: { requestBody: { content } } } },
});

async function firstIssue(type, body) {
  const { json } = await app.request("/check/a", { method: "POST", headers: { "content-type": type }, body });
  return json.issues?.[0];
}

const aliases = (name) => `[${`*${name},`.repeat(45)}]`;
/** Has its argument some 2,000 times. */
const repeating = (value) => `meta: {a: &a ${value}, b: &b ${aliases("a")}, c: ${aliases("b")}}`;

test("aliases may add 4 MiB of text", async () => {
  expect(await firstIssue("application/yaml", repeating("a".repeat(1000)))).toBeUndefined();
  expect(await firstIssue("application/yaml", repeating("a".repeat(3000)))).toMatchObject({
    code: "too_much_text",
  });
});

test("the documents of a form are refused as soon as they have too many values together", async () => {
  const part = (text) =>
    `--b\r\nContent-Disposition: form-data; name=meta\r\nContent-Type: application/yaml\r\n\r\n${text}\r\n`;
  const body = `${part(repeating(`[${"1,".repeat(50)}]`)).repeat(3)}${part("never: [read")}--b--`;
  expect(await firstIssue("multipart/form-data; boundary=b", body)).toMatchObject({
    code: "too_many_values",
  });
});

test("a very long name is cut in an issue's path", async () => {
  const { path } = await firstIssue("application/json", JSON.stringify({ ["k".repeat(5000)]: ["a"] }));
  expect(path).toBe(`${"k".repeat(1000)}…[0]`);
});

test("an integer that no double can hold is refused", async () => {
  expect(await firstIssue("application/toml", `n = ${"1".repeat(400)}`)).toMatchObject({
    code: "invalid_number",
  });
});
