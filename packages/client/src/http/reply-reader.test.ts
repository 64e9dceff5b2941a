import { expect, test } from "vitest";
import { ReplyReader } from "./reply-reader.ts";

function read(text, size, method = "GET") {
  const reader = new ReplyReader(method);
  for (let at = 0; at < text.length; at += size) reader.push(text.slice(at, at + size));
  return reader;
}

const CHUNKED = "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n";

test.each([
  ["HTTP/1.1 200 OK\r\nContent-Length: 3\r\n\r\nabc", 200, "abc"],
  ["HTTP/1.1 100 Continue\r\n\r\nHTTP/1.0 204\n\n", 204, ""],
  [`${CHUNKED}2;x=y\r\na\n\r\n1\r\nc\r\n0\r\n\r\n`, 200, "a\nc"],
  [`${CHUNKED}1\r\na\r\n0\r\nSum: 1\r\n\r\n`, 200, "a"],
])("%j is complete with its last byte, and not before", (text, status, body) => {
  for (const size of [1, 2, 5, text.length]) {
    expect(read(text, size)).toMatchObject({ status, body, isComplete: true });
    const cut = read(text.slice(0, -1), size);
    cut.end();
    expect(cut.isComplete).toBe(false);
  }
});

test("without a length, the close ends a reply; the reply to HEAD has no body", () => {
  const reader = read("HTTP/1.1 200 OK\r\nA: b:c\r\na: d\r\n\r\nabc", 3);
  expect(reader.isComplete).toBe(false);
  reader.end();
  expect(reader).toMatchObject({
    isComplete: true,
    body: "abc",
    headers: [
      ["A", "b:c"],
      ["a", "d"],
    ],
  });
  expect(read(CHUNKED, 1, "HEAD").isComplete).toBe(true);
});

test.each([
  ["SSH-2.0", "not HTTP/1"],
  ["HTTP/1.1 OK\r\n\r\n", "not HTTP/1"],
  [`${CHUNKED}xyz\r\n`, "no size"],
])("%j is refused", (text, cause) => expect(() => read(text, 100)).toThrow(cause));

test("a reply's size is limited", () =>
  expect(() => read(`HTTP/1.1 200 OK\r\n\r\n${"a".repeat(2 ** 21)}`, 2 ** 16)).toThrow("over 2097152 bytes"));
