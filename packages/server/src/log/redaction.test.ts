import { Redactor, reply } from "@wirebin/core";
import { expect, test } from "vitest";
import { Terminal } from "./console.ts";
import { requestLog } from "./request-log.ts";

const redactor = new Redactor("Open-Sesame-4711");

test("errors and notices on stderr lose the token", async () => {
  const lines = [];
  const write = async (_name, text) => lines.push(text);
  const { sayError, notify } = new Terminal(write, "Open-Sesame-4711");
  new Terminal(write, "another-servers-token");
  sayError('SyntaxError: "Open-Sesam"... is not valid JSON');
  await notify("no bin open-sesame-4711");
  expect(lines).toEqual([
    'wirebin: SyntaxError: "[token]"... is not valid JSON\n',
    "wirebin: no bin [token]\n",
  ]);
});

test("so do a log line's note and its error", async () => {
  const lines = [];
  const log = requestLog({ format: "json", withEcho: true, redactor, line: (text) => lines.push(text) });
  const body = () => Promise.reject(new Error("cannot read open-sesame-4711"));
  const request = {
    incoming: {},
    bodyIfWhole() {},
    pause() {},
    method: "POST",
    path: "/",
    queryString: "",
    headers: {},
    peerIp: "::1",
    body,
  };
  await log.wrap(async () => ({ ...reply(null), logNote: "got Open-Sesame…" }))(request);
  expect(JSON.parse(lines[0])).toMatchObject({
    note: "got [token]…",
    echo: { error: "cannot read [token]" },
  });
});
