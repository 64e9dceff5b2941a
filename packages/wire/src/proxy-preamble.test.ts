import { expect, test } from "vitest";
import { PreambleReader } from "./proxy-preamble.ts";
import { bytesOf } from "./test-support/requests.ts";

const HELLO = "\x16\x03\x01";

test.each([
  ["no header", "", undefined],
  ["version 1", "PROXY TCP4 192.0.2.1 192.0.2.2 1 2\r\n", "192.0.2.1"],
  ["version 2", "\r\n\r\n\0\r\nQUIT\n\x21\x11\0\x0c\xc0\0\x02\x01\xc0\0\x02\x02\0\x01\0\x02", "192.0.2.1"],
])("%s, wherever it is split", (_what, header, source) => {
  for (let at = 0; at <= header.length; at++) {
    const reader = new PreambleReader();
    expect(reader.push(bytesOf(header.slice(0, at)))).toBeUndefined();
    const { proxy, rest } = reader.push(bytesOf(header.slice(at) + HELLO));
    expect([proxy?.source_ip, [...rest]]).toEqual([source, [0x16, 3, 1]]);
  }
});

test("a line without an end is refused", () => {
  expect(() => new PreambleReader().push(bytesOf(`PROXY TCP4 ${"1".repeat(200)}`))).toThrow("malformed");
});
