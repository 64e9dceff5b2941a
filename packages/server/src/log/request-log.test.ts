import { NO_BYTES, Redactor, reply } from "@wirebin/core";
import { afterEach, expect, test, vi } from "vitest";
import { requestLog } from "./request-log.ts";

const { isTTY } = process.stdout;
afterEach(() => {
  process.stdout.isTTY = isTTY;
  vi.unstubAllEnvs();
});

/** What `--log-echo` writes for a request, with fixed words for its times. */
async function logged({ format = "text", isTerminal = true, queryString = "x=1" }) {
  process.stdout.isTTY = isTerminal;
  vi.stubEnv("NO_COLOR", "1");
  const lines = [];
  const redactor = new Redactor("Open-Sesame-4711");
  const log = requestLog({ format, withEcho: true, redactor, line: (text) => lines.push(text) });
  await log.wrap(() => reply(null, { status: 201 }))({
    incoming: {},
    bodyIfWhole: () => NO_BYTES,
    pause() {},
    method: "POST",
    path: "/a",
    queryString,
    query: {},
    headers: { b: "c" },
    peerIp: "::1",
  });
  return lines[0].replace(/\d{4}-[\d:.T-]+Z/g, "TIME").replace(/[\d.]+ms/, "1ms");
}

test("a terminal gets the method, target, time and address once", async () => {
  expect(await logged({})).toBe("TIME POST /a?x=1 201 1ms ::1\n  b: c\n");
});

test("the query on that line is redacted, escaped and cut", async () => {
  expect(await logged({ queryString: "t=Open-Sesame-4711&\x1b" })).toContain(" /a?t=[token]&\\u001b 201 ");
  expect(await logged({ queryString: "x".repeat(597) })).toContain("x… 100 more characters 201 ");
});

test("programs get the whole echo, in either format", async () => {
  const echo = { method: "POST", path: "/a", query_string: "x=1", timestamp: "TIME", client_ip: "::1" };
  const [, line, json] = /^(.*?) (\{.*)$/.exec(await logged({ isTerminal: false }));
  expect([line, JSON.parse(json)]).toMatchObject(["TIME POST /a 201 1ms ::1", echo]);
  expect(JSON.parse(await logged({ format: "json" }))).toMatchObject({ method: "POST", path: "/a", echo });
});
