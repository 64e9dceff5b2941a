import { createHmac } from "node:crypto";
import { BodyReader } from "@wirebin/core";
import { expect, test } from "vitest";
import { Recheck } from "./recheck.ts";

const ARRIVED = "2020-01-01T00:00:00.000Z";
const TIME = Date.parse(ARRIVED) / 1000;
const clock = { now: Date.now, sleep: () => new Promise(() => {}) };
const hmac = (algorithm, key, parts) => createHmac(algorithm, key).update(Buffer.concat(parts)).digest();
const parts = { hmac, clock, compression: {}, bodyReader: new BodyReader({ maxBodyBytes: 1 }, clock) };
const header = `t=${TIME},v1=${createHmac("sha256", "s").update(`${TIME}.body`).digest("hex")}`;

async function verdict(changes, since = Date.now(), scheme = "stripe") {
  const echo = {
    method: "POST",
    path: "/b/x",
    query_string: "",
    headers: { "stripe-signature": header },
    peer_ip: null,
    timestamp: ARRIVED,
    body_bytes: 4,
    body_text: "body",
    signature: "stored",
    ...changes,
  };
  const bin = { id: "x", settings: { verify: { scheme, secret: "s" }, verify_since: since } };
  const [capture] = await new Recheck({ scheme: "http" }, parts).current(
    bin,
    [{ id: 1, echo: JSON.stringify(echo) }],
    "aa",
  );
  return JSON.parse(capture.echo).signature;
}

test("a timestamp is judged by the time of arrival, and a body whatever --max-body is now", async () => {
  expect(await verdict({})).toEqual({ scheme: "stripe", valid: true });
  expect(await verdict({ timestamp: "2020-01-01T00:05:01.000Z" })).toMatchObject({
    cause: "timestamp_too_old",
  });
});

test("a capture that came after the setting keeps its verdict", async () => {
  expect(await verdict({}, Date.parse(ARRIVED) - 1)).toBe("stored");
});

test("a body that was redacted is not called invalid", async () => {
  expect(await verdict({ body_text: "[token]", warnings: [{ code: "token_redacted" }] })).toMatchObject({
    valid: null,
    cause: "body_unreadable",
  });
});

test("Twilio's URL may have ended in a bare ?, or have been another before a restart", async () => {
  const signedFor = (url, timestamp) => {
    const headers = { host: "h", "x-twilio-signature": createHmac("sha1", "s").update(url).digest("base64") };
    return verdict({ headers, timestamp, body_bytes: 0, body_text: "" }, Number.POSITIVE_INFINITY, "twilio");
  };
  expect(await signedFor("http://h/b/x?", ARRIVED)).toMatchObject({ valid: true });
  expect(await signedFor("https://earlier.example/b/x", ARRIVED)).toMatchObject({
    valid: null,
    cause: "url_unknown",
  });
  expect(await signedFor("https://earlier.example/b/x", "2999-01-01T00:00:00.000Z")).toMatchObject({
    valid: false,
  });
});
