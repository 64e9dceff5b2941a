// Arbitrary requests, as text with one character per byte.
import * as fc from "fast-check";

export const bytesOf = (text) => new Uint8Array(Buffer.from(text, "latin1"));
export const anyBytes = fc
  .uint8Array({ minLength: 1, maxLength: 30 })
  .map((bytes) => Buffer.from(bytes).toString("latin1"));
const lines = fc
  .array(fc.tuple(fc.stringMatching(/^[Xx]-[\w.]{1,4}$/), fc.stringMatching(/^[ \t!-~\x80-\xff]{0,12}$/)), {
    maxLength: 4,
  })
  .map((fields) => fields.map(([name, value]) => `${name}:${value}\r\n`).join(""));
const ending = fc.oneof(
  fc.constant("\r\n"),
  anyBytes.map((body) => `Content-Length: ${body.length}\r\n\r\n${body}`),
  fc
    .tuple(fc.array(anyBytes, { maxLength: 3 }), fc.constantFrom("", ";a=b"), lines)
    .map(([chunks, extension, trailers]) => {
      const framed = chunks.map((chunk) => `${chunk.length.toString(16)}${extension}\r\n${chunk}\r\n`);
      return `Transfer-Encoding: chunked\r\n\r\n${framed.join("")}0\r\n${trailers}\r\n`;
    }),
);
export const wellFormed = fc
  .tuple(
    fc.constantFrom("GET", "POST", "PURGE", "DELETE", "HEAD"),
    fc.stringMatching(/^\/[\w./?=&%-]{0,12}$/),
    lines,
    ending,
  )
  .map(([method, target, headers, rest]) => `${method} ${target} HTTP/1.1\r\nHost: h\r\n${headers}${rest}`);

const V2 = "\r\n\r\n\0\r\nQUIT\n";
const fronts = fc.constantFrom(
  "",
  "",
  "",
  "PROXY TCP4 1.1.1.1 2.2.2.2 1 2\r\n",
  `${V2}\x21\x21\0\x28${"\x01".repeat(36)}\x04\0\x01a`,
);
const splinters = fc.oneof(
  anyBytes,
  fc.constantFrom(
    "",
    "\r",
    "\n",
    "\r\n",
    " ",
    "\t",
    ":",
    "\0",
    "\xef\xbb\xbf",
    "ffffffffffffffffff",
    "-1",
    "PROXY",
    "/..",
    "%",
    V2,
  ),
  fc
    .constantFrom(
      "Content-Length: 1",
      "Transfer-Encoding: chunked",
      "Expect: 100-continue",
      "Host: i",
      "Connection: close",
      "Content-Type: multipart/form-data; boundary=a",
      "Accept: text/plain",
    )
    .map((line) => `\r\n${line}\r\n`),
);
const edits = (maxLength) => fc.array(fc.tuple(fc.nat(), fc.nat(3), splinters), { maxLength });
const edited = (original, changes) =>
  changes.reduce(
    (text, [at, cut, insert]) =>
      text.slice(0, at % text.length) + insert + text.slice((at % text.length) + cut),
    original,
  );

/** Pipelined requests, perhaps after a PROXY header, with a few edits. */
export const mutated = fc
  .tuple(fronts, fc.array(wellFormed, { minLength: 1, maxLength: 3 }), edits(3))
  .map(([front, requests, changes]) => edited(front + requests.join(""), changes));

const simple = fc
  .tuple(
    fc.constantFrom("GET", "POST", "HEAD", "PROXY"),
    fc.stringMatching(/^\/[a./?=%2]{0,5}$/),
    fc.array(fc.stringMatching(/^[Xx]-[\w.]{1,4}:[ \t!-~]{0,8}\r\n$/), { maxLength: 3 }),
    fc.option(fc.oneof(anyBytes, fc.constant("\xef\xbb\xbfa"))),
  )
  .map(([method, target, fields, body]) => {
    const rest = body === null ? "\r\n" : `Content-Length: ${body.length}\r\n\r\n${body}`;
    return `${method} ${target} HTTP/1.1\r\nHost: h\r\n${fields.join("")}${rest}`;
  });

/** Requests that suit the fast path, or miss it by one edit. */
export const nearlySimple = fc
  .tuple(fc.array(simple, { minLength: 1, maxLength: 2 }), edits(1))
  .map(([requests, changes]) => edited(requests.join(""), changes));

/** The text in pieces, cut at these places. */
export function split(text, cuts) {
  const bounds = [0, ...cuts.map((cut) => cut % (text.length + 1)).sort((a, b) => a - b), text.length];
  return bounds
    .slice(1)
    .map((end, index) => text.slice(bounds[index], end))
    .filter(Boolean);
}
