import { expect, test } from "vitest";
import { WireReader } from "./reader.ts";

function read(text) {
  const reader = new WireReader({ maxBody: 100 });
  reader.push(Buffer.from(text, "latin1"));
  return { report: reader.next(), reader };
}
// In these cases a ^ marks the offset, and is not sent.
const readMarked = (marked) => ({ ...read(marked.replace("^", "")).report, offset: marked.indexOf("^") });
const START = "POST / HTTP/1.1\r\nHost: h\r\n";
const CHUNKED = `${START}Transfer-Encoding: chunked\r\n\r\n`;

test.each([
  ["bare_lf", `${START}A: 1^\n\r\n`],
  ["folded_line", `${START}A: 1\r\n^ 2\r\n\r\n`],
  ["space_before_colon", `${START}A^ : 1\r\n\r\n`],
  ["invalid_header_name", `${START}^A B: 1\r\n\r\n`],
  ["control_in_value", `${START}A: 1^\r2\r\n\r\n`],
  ["repeated_host", `${START}^host: i\r\n\r\n`],
  ["missing_host", "GET / HTTP/1.1\r\n^\r\n"],
  ["byte_order_mark", `^\xef\xbb\xbf${START}\r\n`],
  ["body_byte_order_mark", `${START}Content-Length: 3\r\n\r\n^\xef\xbb\xbf`],
  ["leading_empty_line", `^\r\n${START}\r\n`],
  ["non_ascii_target", "GET /^\xc3\xa9 HTTP/1.1\r\nHost: h\r\n\r\n"],
  ["invalid_target", "GET /a^ b HTTP/1.1\r\nHost: h\r\n\r\n"],
  ["dot_segment", "GET /a^/../b HTTP/1.1\r\nHost: h\r\n\r\n"],
  ["request_line_spacing", "GET^  / HTTP/1.1\r\nHost: h\r\n\r\n"],
  ["lowercase_method", "^get / HTTP/1.1\r\nHost: h\r\n\r\n"],
  ["repeated_content_length", `${START}^Content-Length: 1, 1\r\n\r\na`],
  ["transfer_coding", `${START}^Transfer-Encoding: gzip, chunked\r\n\r\n0\r\n\r\n`],
])("warning %s", (code, marked) => {
  const { warnings, refusal, offset } = readMarked(marked);
  expect([refusal, warnings]).toEqual([
    undefined,
    [{ code, offset, message: expect.any(String), rfc: expect.stringMatching(/^RFC \d+ §\d/) }],
  ]);
});

test.each([
  [400, "Both", `${START}Content-Length: 1\r\n^Transfer-Encoding: chunked\r\n\r\n`],
  [400, "disagree", `${START}Content-Length: 1\r\n^Content-Length: 2\r\n\r\n`],
  [400, "not a number", `${START}^Content-Length: +1\r\n\r\n`],
  [400, "space around", `${START}^Transfer-Encoding : chunked\r\n\r\n`],
  [400, "end in chunked", `${START}^Transfer-Encoding: chunked, gzip\r\n\r\n`],
  [400, "hexadecimal", `${CHUNKED}^0x1\r\n`],
  [400, "longer than", `${CHUNKED}1\r\na^b\r\n`],
  [400, "no colon", `${START}^oops\r\n`],
  [400, "HTTP/1.x", "GET / ^HTTP/3\r\n"],
  [400, "Not HTTP", "ab^\0"],
  [400, "TLS", "^\x16\x03\x01"],
  [400, "HTTP/2", "^PRI * HTTP/2.0\r\n"],
  [400, "PROXY v1", "^PROXY TCP4 1.1.1.1\r\n"],
  [413, "100 bytes", `${START}^Content-Length: 101\r\n\r\n`],
  [413, "100 bytes", `${CHUNKED}1\r\na\r\n^64\r\n`],
])("refusal %i: %s", (status, words, marked) => {
  const { refusal, offset } = readMarked(marked);
  expect(refusal).toEqual({ status, offset, message: expect.stringContaining(words) });
});

test("the head may have 256 KiB and no more", () => {
  const head = (size) => `${`${START}A: `.padEnd(size - 4, "a")}\r\n\r\n`;
  expect([read(head(262_144)).report.refusal, read(head(262_145)).report.refusal.status]).toEqual([
    undefined,
    431,
  ]);
});

test("a PROXY v2 header with IPv6 addresses and a field", () => {
  const addresses = `\x20\x01\x0d\xb8${"\0".repeat(11)}\x01${"\0".repeat(15)}\x01\x01\x00\x00\x50`;
  const { reader, report } = read(`\r\n\r\n\0\r\nQUIT\n\x21\x21\0\x29${addresses}\x01\0\x02h2${START}\r\n`);
  expect(reader.proxy).toMatchObject({
    protocol: "TCP6",
    source_ip: "2001:db8::1",
    source_port: 256,
    destination_ip: "::1",
    destination_port: 80,
    tlvs: [{ type: 1, name: "alpn", value: "h2", value_base64: "aDI=" }],
  });
  expect(Buffer.from(report.raw).toString()).toBe(`${START}\r\n`);
});

const V2 = "\r\n\r\n\0\r\nQUIT\n";

test.each([
  ["LOCAL", "no block", "\x20\x00", ""],
  ["LOCAL", "addresses and no family", "\x20\x00", "\x7f\0\0\x01\x7f\0\0\x01\x01\0\0\x50"],
  ["LOCAL", "IPv4 addresses", "\x20\x11", "\x7f\0\0\x01\x7f\0\0\x01\x01\0\0\x50"],
  ["LOCAL", "a block too short for its family", "\x20\x21", "\x01\x02"],
  ["LOCAL", "an unknown family", "\x20\xff", "\0".repeat(12)],
  ["PROXY", "addresses and no family", "\x21\x00", "\x7f\0\0\x01\x7f\0\0\x01\x01\0\0\x50"],
])("PROXY v2 skips the block of %s with %s", (command, _case, start, block) => {
  const header = `${V2}${start}\0${String.fromCharCode(block.length)}${block}`;
  const { reader, report } = read(`${header}${START}\r\n`);
  expect(reader.proxy).toEqual({
    version: 2,
    command,
    protocol: "UNKNOWN",
    tlvs: [],
    raw_base64: btoa(header),
  });
  expect([report.refusal, Buffer.from(report.raw).toString()]).toEqual([undefined, `${START}\r\n`]);
});

test.each([
  ["is malformed", "\x22\x11\0\0"],
  ["is malformed", "\x21\x11\0\x02ab"],
  ["runs past its end", `\x21\x11\0\x0f${"\0".repeat(12)}\x01\0\x09`],
])("a PROXY v2 header that %s is refused", (words, header) => {
  const { refusal } = read(`${V2}${header}${START}\r\n`).report;
  expect(refusal).toMatchObject({ status: 400, message: expect.stringContaining(words) });
});
