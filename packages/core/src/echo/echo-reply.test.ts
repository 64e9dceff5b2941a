import { expect, test } from "vitest";
import { BodyReader } from "../http/body-reader.ts";
import { isStream } from "../http/reply.ts";
import { HttpRequest } from "../http/request.ts";
import { concatBytes, printableText, utf8Bytes, utf8Text } from "../text/bytes.ts";
import { escapedSegments } from "../text/json-escape.ts";
import { SEGMENT_BYTES, SegmentedText } from "../text/segmented-text.ts";
import { describeRequest, echoJson } from "./describe.ts";
import { echoReply } from "./echo-reply.ts";

let seed = 1;
function below(limit: number) {
  seed = (seed * 48_271) % 2_147_483_647;
  return seed % limit;
}
const pick = <T>(choices: T[]) => choices[below(choices.length)] as T;
const some = (choices: string[], most: number) =>
  Array.from({ length: below(most + 1) }, () => pick(choices));

const TEXT = [
  "a",
  "word ",
  '"',
  "\\",
  "\n",
  "\r",
  "\t",
  "é",
  "\u00a0",
  "€",
  "😀",
  "\u2028",
  "\ufeff",
  "~",
  "[",
];
const FLAWS = [[0], [0x1b], [0x7f], [0x80], [0xc2, 0x80], [0xc2, 0x9f], [0xc2], [0xed, 0xa0, 0x80], [0xff]];
const SCALARS = [
  "0",
  "-1.50",
  "2E+3",
  "1e-2",
  "true",
  "false",
  "null",
  '"é \\n\\""',
  '"\\uD83D\\ude00\\u00e9"',
];
const NEAR_MISSES = [
  "01",
  "-",
  "1.",
  "1e",
  "tru",
  '"\\ud83d"',
  '"\\udc00"',
  '"\\u12g4"',
  '"\\x"',
  '"\t"',
  '"',
  ",",
  "",
];

function someJson(depth = 0): string {
  const spaced = (text: string) => pick(["", "", " ", "\r\n\t"]) + text + pick(["", "", " "]);
  const items = () => Array.from({ length: below(4) }, () => someJson(depth + 1));
  const kind = below(depth > 2 ? 1 : 3);
  if (kind === 0) return spaced(pick(below(12) === 0 ? NEAR_MISSES : SCALARS));
  return spaced(kind === 1 ? `[${items()}]` : `{${items().map((item) => `${spaced('"k"')}:${item}`)}}`);
}

const limits = {
  maxBodyBytes: 1e8,
  maxBufferedBytes: 1e8,
  readTimeoutMs: 1e3,
  maxDelayMs: 0,
  maxReplyBytes: 0,
};
const bodyReader = new BodyReader(limits, { now: () => 0, sleep: () => new Promise(() => {}) });
const compression = {
  supports: () => true,
  inflate: async () => utf8Bytes("[1, 2]"),
  deflate: utf8Bytes as never,
};

function post(body: Uint8Array, headers: Record<string, string> = {}) {
  const framing = pick<object>([
    { "content-length": String(body.length) },
    { "transfer-encoding": "chunked" },
  ]);
  const incoming = {
    method: "POST",
    target: pick(["/echo", "/echo?body_text=&body_base64=", "/echo?%ff"]),
    headers: { ...headers, ...framing },
    scheme: "http" as const,
    hidesBody: false,
    peerAddress: () => "127.0.0.1",
    signal: () => new AbortController().signal,
    bytes: async () => body,
    async *chunks() {
      for (let at = 0, size = 0; at < body.length; at += size) {
        size = pick([1, 999, 70_000]);
        yield body.slice(at, at + size);
      }
    },
  };
  return new HttpRequest(incoming, { bodyReader, compression });
}

test("escaping bytes gives what JSON.stringify does, for just the printable texts", () => {
  for (let round = 0; round < 3000; round++) {
    const padding = "x".repeat(round % 20 === 0 ? SEGMENT_BYTES - below(12) : 0);
    const bytes = concatBytes([
      utf8Bytes(padding + some(TEXT, 8).join("")),
      Uint8Array.from(below(3) === 0 ? pick(FLAWS) : []),
      utf8Bytes(some(TEXT, 8).join("")),
    ]);
    const segments = escapedSegments(bytes);
    expect(segments && `"${new SegmentedText(segments)}"`).toBe(JSON.stringify(printableText(bytes)));
  }
});

const TYPES = [
  "",
  "text/plain",
  "text/plain; charset=UTF-8",
  "text/plain; charset=latin1",
  "application/json",
  "application/xml",
  "application/octet-stream",
  "application/x-www-form-urlencoded",
  "multipart/form-data; boundary=b",
];

test.each(TYPES)("a large echo of type %j is the very JSON of a small one", async (type) => {
  const filler = () => `${some(TEXT, 30).join("")}.`.repeat(9e4).slice(0, 1e5).toWellFormed();
  const bodies = [
    filler(),
    `\ufeff${filler()}`,
    `${filler()}\x1b`,
    ` [${JSON.stringify(filler())}, 1.0]\n`,
    `[${JSON.stringify(filler())},${someJson()}]`,
    `[${JSON.stringify(filler())},"\\ud800"]`,
    `[${JSON.stringify(filler())},"\x7f"]`,
    JSON.stringify(filler()),
    `{${filler()}`,
    `<?xml version="1.0" encoding="latin1"?>é${filler()}`,
    `--b\r\nContent-Disposition: form-data; name="f"; filename="f"\r\n\r\n${filler()}\r\n--b--\r\n`,
  ].map(utf8Bytes);
  for (const start of [[0x1f, 0x8b, 0x08], [0xff, 0xfe], pick(FLAWS)]) {
    bodies.push(concatBytes([Uint8Array.from(start), utf8Bytes("ab".repeat(5e4 + below(3)))]));
  }
  for (const body of bodies) {
    const encoding = below(8) === 0 && { "content-encoding": pick(["gzip", "identity", "other"]) };
    const request = post(body, { ...(type && { "content-type": type }), ...encoding });
    const reply = await echoReply(request, 0);
    const expected = `${echoJson(await describeRequest(request, 0))}\n`;
    expect(reply.body).toBeInstanceOf(SegmentedText);
    expect(String(bodyReader.releaseAfterSend(request, reply).body)).toBe(expected);
  }
});

test("an echo of over 4 MiB has its exact length, and keeps its share until it has been read", async () => {
  const text = 'é"\n'.repeat(1.1e6);
  const request = post(utf8Bytes(text));
  const { body, headers } = bodyReader.releaseAfterSend(request, await echoReply(request, 0));
  expect(bodyReader.budget.buffered).toBe(4.4e6);
  const pieces: Uint8Array[] = [];
  if (isStream(body)) for await (const piece of body) pieces.push(piece as Uint8Array);
  const sent = concatBytes(pieces);
  expect(headers["content-length"]).toBe(String(sent.length));
  expect(JSON.parse(utf8Text(sent) as string).body_text).toBe(text);
  expect(bodyReader.budget.buffered).toBe(0);
});
