import { createServer } from "node:http";
import { Duplex } from "node:stream";
import { setImmediate as turn } from "node:timers/promises";
import * as fc from "fast-check";
import { expect } from "vitest";
import { property } from "./test-support/property.ts";
import { readAll } from "./test-support/read-all.ts";
import { bytesOf, mutated, wellFormed } from "./test-support/requests.ts";

/** The requests that Node's server reads to their end. */
async function readByNode(text) {
  const messages = [];
  const server = createServer({ requireHostHeader: false });
  const take = (message) => {
    const pieces = [];
    messages.push({ message, pieces });
    message.on("data", (piece) => pieces.push(piece)).on("error", () => {});
  };
  server
    .on("request", take)
    .on("checkExpectation", take)
    .on("clientError", () => {});
  const socket = new Duplex({ read() {}, write: (_chunk, _encoding, done) => done() });
  server.emit("connection", socket);
  socket.push(bytesOf(text));
  await turn();
  const whole = messages.filter(({ message }) => message.complete);
  socket.destroy();
  return whole.map(({ message, pieces }) => ({
    method: message.method,
    target: message.url,
    body: Buffer.concat(pieces),
    headers: message.rawHeaders,
    trailers: message.rawTrailers,
  }));
}

function readByUs(text) {
  const flat = (fields) => fields.flatMap(({ name, value }) => [name, value]);
  return readAll(text)
    .reports.filter((report) => report !== "continue" && !report.refusal)
    .map(({ method, target, body, headers, trailers }) => ({
      method,
      target,
      body: Buffer.from(body),
      headers: flat(headers),
      trailers: flat(trailers),
    }));
}

property(
  "on well-formed, pipelined requests it agrees with Node's parser",
  fc.array(wellFormed, { minLength: 1, maxLength: 4 }),
  async (requests) => {
    const ours = readByUs(requests.join(""));
    expect(ours).toHaveLength(requests.length);
    expect(ours).toEqual(await readByNode(requests.join("")));
  },
);

property("a mutated request that both accept is framed alike", mutated, async (text) => {
  const [ours, theirs] = [readByUs(text), await readByNode(text)];
  const framing = (requests) =>
    requests
      .slice(0, Math.min(ours.length, theirs.length))
      .map(({ method, target, body }) => [method, target, body]);
  expect(framing(ours)).toEqual(framing(theirs));
});
