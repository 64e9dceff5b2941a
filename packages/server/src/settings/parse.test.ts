import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { settingsTable } from "./help.ts";
import { parseSettings } from "./parse.ts";

test("the defaults", () => {
  expect(parseSettings([], { PORT: "" })).toMatchObject({
    host: "127.0.0.1",
    port: 8000,
    maxBody: 67_108_864,
    maxBytes: 10_485_760,
    maxDelay: 30_000,
    shutdownTimeout: 35_000,

    log: "text",
  });
});

test.each([
  ["--max-body 1.5kib", { maxBody: 1536 }],
  ["--max-body=2MB", { maxBody: 2_000_000 }],
  ["--max-delay 250 --shutdown-timeout 2", { maxDelay: 250, shutdownTimeout: 2000 }],
  ["--host [::1]", { host: "::1" }],
  ["--prefix a/b/", { prefix: "/a/b" }],
  ["--prefix /", { prefix: "" }],
  ["--pretty=false --catch-all", { pretty: false, catchAll: true }],
  ["--cors HTTPS://a.example/,http://b:1", { cors: ["https://a.example", "http://b:1"] }],
])("%s", (line, expected) => {
  expect(parseSettings(line.split(" "), {})).toMatchObject(expected);
});

test.each([
  "--port 65536",
  "--port",
  "--port --pretty",
  "--max-body -1",
  "--max-body 1.5",
  "--max-delay 99d",
  "--prefix /:a",
  "--cors a.example",
])("%s is refused by name", (line) => {
  const args = line.split(" ");
  expect(() => parseSettings(args, {})).toThrow(`${args[0]}: expected `);
});

test("docs/reference/settings.md has the current table (UPDATE_DOCS=1 rewrites it)", () => {
  const file = new URL("../../../../docs/reference/settings.md", import.meta.url);
  const current = readFileSync(file, "utf8").replace(/^\| flag .*(\n\|.*)*/m, settingsTable);
  if (process.env.UPDATE_DOCS) writeFileSync(file, current);
  expect(readFileSync(file, "utf8")).toContain(settingsTable());
});
