// With FUZZ_SECONDS set (npm run fuzz), each property runs that long on a fresh seed.
import { once } from "node:events";
import { createServer } from "node:http";
import { Duplex } from "node:stream";
import { buffer } from "node:stream/consumers";
import { BodyReader } from "@wirebin/core";
import { testApp } from "@wirebin/kit/fixtures";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { wireEcho } from "./endpoint.ts";
import { WireReader } from "./reader.ts";
import { listValues } from "./report.ts";
import { WireServer } from "./server.ts";

const seconds = Number(process.env.FUZZ_SECONDS ?? 0);
const property = (name, ...parts) =>
  test(name, { timeout: (seconds + 60) * 1000 }, async () => {
    const run = parts.pop();
    const end = Date.now() + seconds * 1000;
    let runs = 0;
    do {
      await fc.assert(fc.asyncProperty(...parts, run), { numRuns: 400, seed: seconds ? Date.now() : 1 });
      runs += 400;
    } while (Date.now() < end);
    if (seconds) console.log(`${name}: ${runs} cases`);
  });

const bytesOf = (text) => new Uint8Array(Buffer.from(text, "latin1"));
const anyBytes = fc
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
const wellFormed = fc
  .tuple(
    fc.constantFrom("GET", "POST", "PURGE", "DELETE"),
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
    V2,
  ),
  fc
    .constantFrom(
      "Content-Length: 1",
      "Transfer-Encoding: chunked",
      "Expect: 100-continue",
      "Content-Type: multipart/form-data; boundary=a",
      "Accept: text/plain",
    )
    .map((line) => `\r\n${line}\r\n`),
);
const mutated = fc
  .tuple(
    fronts,
    fc.array(wellFormed, { minLength: 1, maxLength: 3 }),
    fc.array(fc.tuple(fc.nat(), fc.nat(3), splinters), { maxLength: 3 }),
  )
  .map(([front, requests, edits]) =>
    edits.reduce(
      (text, [at, cut, insert]) =>
        text.slice(0, at % text.length) + insert + text.slice((at % text.length) + cut),
      front + requests.join(""),
    ),
  );

function readAll(text, cuts = []) {
  const reader = new WireReader({ maxBody: 1000 });
  const bounds = [0, ...cuts.map((cut) => cut % (text.length + 1)).sort((a, b) => a - b), text.length];
  const reports = [];
  for (let index = 1; index < bounds.length; index++) {
    reader.push(bytesOf(text.slice(bounds[index - 1], bounds[index])));
    for (let next = reader.next(); next; next = reader.next()) reports.push(next);
  }
  return { reports, reader };
}

property(
  "every split of the same bytes gives the same reports",
  mutated,
  fc.array(fc.nat()),
  async (text, cuts) => {
    // A refusal has the bytes that had come by then, which is the one thing that a split may change.
    const outcome = (split) => {
      const { reports, reader } = readAll(text, split);
      return [
        reader.proxy,
        reports.map((report) => (report.refusal ? { ...report, raw: undefined } : report)),
        reports.at(-1)?.refusal ?? reader.awaited,
      ];
    };
    expect(outcome(cuts)).toEqual(outcome([]));
    expect(outcome([...text].map((_, index) => index))).toEqual(outcome([]));
  },
);

property("the raw bytes are the input, and offsets lie within them", mutated, async (text) => {
  const { reports, reader } = readAll(text);
  const all = reports.filter((report) => report !== "continue");
  if (!all.at(-1)?.refusal) all.push(reader.refuse(408, ""));
  expect(
    Buffer.concat([Buffer.from(reader.proxy?.raw_base64 ?? "", "base64"), ...all.map(({ raw }) => raw)]),
  ).toEqual(Buffer.from(text, "latin1"));
  for (const { raw, warnings, refusal } of all) {
    for (const { offset } of [...warnings, refusal ?? { offset: 0 }])
      expect(offset >= 0 && offset <= raw.length).toBe(true);
  }
});

property("on well-formed requests it agrees with Node's parser", wellFormed, async (text) => {
  const server = createServer();
  const socket = new Duplex({ read() {}, write: (_chunk, _encoding, done) => done() });
  server.emit("connection", socket);
  socket.push(bytesOf(text));
  const [message] = await once(server, "request");
  const body = await buffer(message);
  socket.destroy();
  const [report] = readAll(text).reports;
  const flat = (fields) => fields.flatMap(({ name, value }) => [name, value]);
  expect([
    report.method,
    report.target,
    flat(report.headers),
    Buffer.from(report.body),
    flat(report.trailers),
  ]).toEqual([message.method, message.url, message.rawHeaders, body, message.rawTrailers]);
});

/** The replies that a connection owes for these bytes, going by what the reader makes of them. */
function statusesFor(text) {
  const reader = new WireReader({ maxBody: 1000 });
  reader.push(bytesOf(text));
  const statuses = [];
  for (let next = reader.next(); next; next = reader.next()) {
    if (next === "continue") statuses.push(100);
    else if (next.refusal) return [...statuses, next.refusal.status];
    else {
      statuses.push(200);
      const wishes = listValues(next, "connection");
      const isPersistent = next.version !== "HTTP/1.0" || wishes.includes("keep-alive");
      if (!isPersistent || wishes.includes("close") || next.method === "CONNECT") return statuses;
    }
  }
  return reader.isIdle ? statuses : [...statuses, 400];
}

const app = testApp([], { fallback: wireEcho, prefix: "/unused" });

property(
  "mutated input is answered, never with a 500, and the connection is closed",
  mutated,
  async (text) => {
    const written = [];
    const ended = Promise.withResolvers();
    const transport = {
      addresses: {},
      write: (data) => written.push(Buffer.from(data).toString("latin1", 9, 12)) > 0,
      end: () => ended.resolve(written.push("closed")),
    };
    const events = new WireServer({
      bodyReader: new BodyReader({ maxBodyBytes: 1000, readTimeoutMs: 1 }),
      clock: { now: () => 0, sleep: () => new Promise(() => {}) },
      byteLength: Buffer.byteLength,
      keepsBytes: () => true,
      handle: app.handle,
    }).accept(transport);
    events.data(bytesOf(text));
    events.end();
    await ended.promise;
    expect(written).toEqual([...statusesFor(text).map(String), "closed"]);
  },
);
