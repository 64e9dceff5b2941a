import { brotliCompressSync, gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { describeErrorReply, describeOutcome } from "./outcome-text.ts";

const SECRET = "wbsend0123456789abcdef0123456789abcdef";
const to = (url = "http://app/hook") => ({ url: new URL(url), connect: {} });
const request = (target: string) => ({
  method: "POST",
  target,
  headers: [],
  body: new Uint8Array(),
  differences: [],
});
const answer = (status: number, body: string | Buffer = "", encoding = "") =>
  ({
    kind: "answered",
    status,
    headers: encoding ? [["Content-Encoding", encoding]] : [],
    body: Buffer.from(body).toString("latin1"),
  }) as const;

test.each([
  ["http://app/hook", "/hook/gh?x=1", "/hook/gh?x=1"],
  ["http://app/hook?k=a=b&bare", "/hook/gh?k=a=b&bare&x=1", "/hook/gh?k=[hidden]&[hidden]&x=1"],
  [`http://app/s/other/${SECRET}`, `/s/other/${SECRET}/gh`, "/s/other/[token]/gh"],
  ["http://app/hook", "/hook/\x9b", "/hook/\\u009b"],
])("sent to %s, %j is shown as %s", (url, target, shown) => {
  expect(describeOutcome(answer(200), request(target), to(url))).toBe(`http://app${shown} answered 200`);
});

test.each([
  ["a success", answer(200, "fine"), undefined],
  ["no body", answer(500), undefined],
  ["lines and controls", answer(400, "é\r\n  b\x1b[2J\n"), "its reply: é b\\u001b[2J"],
  ["a long one", answer(500, "x".repeat(301)), `its reply: ${"x".repeat(300)}…`],
  ["gzip", answer(500, gzipSync("oops"), "gzip"), "its reply: oops"],
  ["Brotli", answer(500, brotliCompressSync("oops"), "br"), "its reply: oops"],
  ["broken gzip", answer(500, "oops", "gzip"), "its reply is not text"],
  ["binary", answer(500, "\0\x01"), "its reply is not text"],
  ["secrets", answer(404, `No /${SECRET}?k=ab%2Fcdef ab/cdef`), "its reply: No /[token]?k=[hidden] [hidden]"],
])("the start of a reply: %s", (_, outcome, shown) => {
  expect(describeErrorReply(outcome, to("http://app/hook?k=ab%2Fcdef"))).toBe(shown);
});
