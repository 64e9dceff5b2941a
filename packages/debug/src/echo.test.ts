import { Check } from "@sinclair/typebox/value";
import { EchoSchema } from "@wirebin/core";
import { testApp } from "@wirebin/kit/fixtures";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { echoModule } from "./echo.ts";

const app = testApp([echoModule]);
const seeded = { seed: 1, numRuns: 300 };
const types = [
  "",
  "application/json",
  "application/x-www-form-urlencoded",
  "multipart/form-data; boundary=a",
];
const anyText = fc.string({ unit: "binary" });

test("any bytes round-trip, whatever type they claim", async () => {
  const bodies = fc.oneof(
    fc.uint8Array(),
    anyText.map((text) => Buffer.from(`\ufeff${text}`)),
    fc.json().map(Buffer.from),
  );
  const property = fc.asyncProperty(bodies, fc.constantFrom(...types), async (body, type) => {
    const { json } = await app.request("/echo", { body, headers: { "content-type": type } });
    const shown =
      "body_text" in json ? Buffer.from(json.body_text) : Buffer.from(json.body_base64 ?? "", "base64");
    expect([json.body_bytes, shown]).toEqual([body.length, Buffer.from(body)]);
  });
  await fc.assert(property, seeded);
});

test("any target and headers give an echo that fits its schema", async () => {
  const names = fc.oneof(
    fc.constantFrom("cookie", "content-type", "x-forwarded-for", "__proto__"),
    fc.stringMatching(/^x-\w+$/),
  );
  const targets = fc.string({
    unit: fc.oneof(fc.constantFrom(..."%?&=+/", "%FF", "__proto__", "toJSON"), anyText),
  });
  const property = fc.asyncProperty(targets, fc.array(fc.tuple(names, anyText)), async (rest, lines) => {
    const { status, json } = await app.request(`/echo/${rest}`, {
      headers: Object.fromEntries(lines),
      body: "x",
    });
    expect([status, Check(EchoSchema, json)]).toEqual([200, true]);
    expect(json.path + (rest.includes("?") ? `?${json.query_string}` : "")).toBe(`/echo/${rest}`);
  });
  await fc.assert(property, seeded);
});

test("any form that URLSearchParams writes is read back", async () => {
  const property = fc.asyncProperty(anyText, anyText, async (name, value) => {
    const sent = String(new URLSearchParams([[name, value]]));
    const { json } = await app.request(`/echo?${sent}`, {
      body: sent,
      headers: { "content-type": types[2] },
    });
    expect([Object.entries(json.query), Object.entries(json.form)]).toEqual([
      [[name, value]],
      [[name, value]],
    ]);
  });
  await fc.assert(property, seeded);
});

test("the time is the clock's", async () => {
  expect((await app.request("/echo")).json.timestamp).toBe("1970-01-01T00:00:00.000Z");
});
