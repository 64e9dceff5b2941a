import { Redactor, reply } from "@wirebin/core";
import { expect, onTestFinished, test } from "vitest";
import { redactStderr, say, sayError, useStreams } from "./console.ts";
import { requestLog } from "./request-log.ts";

const redactor = new Redactor("Open-Sesame-4711");

test("errors and notices on stderr lose the token", async () => {
  const lines = [];
  useStreams(async (_name, text) => lines.push(text));
  redactStderr(redactor);
  onTestFinished(() => {
    useStreams(undefined);
    redactStderr(undefined);
  });
  sayError('SyntaxError: "Open-Sesam"... is not valid JSON');
  await say("wirebin: no bin open-sesame-4711");
  expect(lines).toEqual([
    'wirebin: SyntaxError: "[token]"... is not valid JSON\n',
    "wirebin: no bin [token]\n",
  ]);
});

test("so do a log line's note and its error", async () => {
  const lines = [];
  const log = requestLog({ format: "json", withEcho: true, redactor, line: (text) => lines.push(text) });
  const body = () => Promise.reject(new Error("cannot read open-sesame-4711"));
  const request = { method: "POST", path: "/", queryString: "", headers: {}, peerIp: "::1", body };
  await log.wrap(async () => ({ ...reply(null), logNote: "got Open-Sesame…" }))(request);
  expect(JSON.parse(lines[0])).toMatchObject({
    note: "got [token]…",
    echo: { error: "cannot read [token]" },
  });
});
