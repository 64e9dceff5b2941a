import { buffer } from "node:stream/consumers";
import { setImmediate as turn } from "node:timers/promises";
import { HttpError, reply } from "@wirebin/core";
import * as fc from "fast-check";
import { expect } from "vitest";
import { Batch } from "./batch.ts";
import { FakeClient, parseReplies } from "./test-support/fake-client.ts";
import { property } from "./test-support/property.ts";
import { anyBytes, bytesOf, mutated, split } from "./test-support/requests.ts";

const textOf = (bytes) => Buffer.from(bytes).toString("latin1");

const habits = fc.record({
  reads: fc.constantFrom("nothing", "nothing, later", "a piece", "a piece, and stops", "all"),
  replies: fc.constantFrom("text", "text", "bytes", "chunks", "a stream of known length"),
});

/** Answers with the target and, if it reads all of it, the body. */
function handle(incoming, { reads, replies }) {
  if (incoming.refusal) return incoming.refusal.toReply();
  const answer = (body = "") => {
    const bytes = bytesOf(`${incoming.report.target} ${body}`);
    if (replies === "text" && bytes.every((byte) => byte < 0x80)) return reply(textOf(bytes));
    if (replies === "text" || replies === "bytes") return reply(bytes);
    async function* pieces() {
      yield* [bytes.subarray(0, 1), new Uint8Array(), bytes.subarray(1)];
    }
    return reply(pieces(), {
      headers: replies === "chunks" ? {} : { "content-length": String(bytes.length) },
    });
  };
  if (reads === "nothing") return answer();
  const read = async () => {
    if (reads === "all") return textOf(await buffer(incoming.chunks()));
    const source = incoming.chunks()[Symbol.asyncIterator]();
    if (reads !== "nothing, later") await source.next();
    if (reads === "a piece, and stops") await source.return();
  };
  return read().then(answer, (error) => {
    if (error instanceof HttpError) return error.toReply();
    throw error;
  });
}

// The large piece is past the sizes at which a body is counted against the budget and reading pauses.
const piece = fc.oneof(
  { weight: 30, arbitrary: anyBytes },
  { weight: 1, arbitrary: fc.constant("a".repeat(270_000)) },
);
const exchanges = fc
  .array(
    fc.record({
      habit: habits,
      isKept: fc.boolean(),
      isChunked: fc.boolean(),
      pieces: fc.array(piece, { maxLength: 3 }),
    }),
    { minLength: 1, maxLength: 4 },
  )
  .map((all) =>
    all.map(({ habit, isKept, isChunked, pieces }, index) => {
      const [target, body] = [`/${isKept ? "kept" : "streamed"}/${index}`, pieces.join("")];
      const chunks = pieces.map((chunk) => `${chunk.length.toString(16)}\r\n${chunk}\r\n`).join("");
      const rest = isChunked
        ? `Transfer-Encoding: chunked\r\n\r\n${chunks}0\r\n\r\n`
        : `Content-Length: ${body.length}\r\n\r\n${body}`;
      const expected = { status: 200, closes: false, body: `${target} ${habit.reads === "all" ? body : ""}` };
      return { habit, text: `POST ${target} HTTP/1.1\r\nHost: h\r\n${rest}`, expected };
    }),
  );
const cuts = fc.array(fc.nat(), { maxLength: 12 });
const schedules = fc.array(fc.constantFrom("deliver", "deliver", "drain", "turn", "slow", "quick"), {
  maxLength: 30,
  size: "max",
});

/** Sends the pieces and a half-close, with the first events in the order of the schedule. */
async function play(pieces, habitList, schedule) {
  const handlers = [];
  const client = new FakeClient({
    batch: new Batch(setImmediate),
    handle(incoming) {
      const result = handle(incoming, habitList[(incoming.number - 1) % habitList.length]);
      const handler = { isDone: false };
      handlers.push(handler);
      Promise.resolve(result).then(() => Object.assign(handler, { isDone: true }));
      return result;
    },
  });
  client.send(...pieces).halfClose();
  for (const step of schedule) {
    if (step === "turn") await turn();
    else if (step === "slow" || step === "quick") client.isSlow = step === "slow";
    else if (step === "stop") client.connection.stop();
    else client[step]();
  }
  await client.run();
  expect(client).toMatchObject({ isClosed: true, errors: [] });
  expect(handlers.filter(({ isDone }) => !isDone)).toEqual([]);
  expect(client.bodyReader.budget.buffered).toBe(0);
  return parseReplies(client.received);
}

const playAll = (all, places, schedule) =>
  play(
    split(all.map(({ text }) => text).join(""), places),
    all.map(({ habit }) => habit),
    schedule,
  );

property(
  "in any order of events, each request gets its reply, in order",
  exchanges,
  cuts,
  schedules,
  async (all, places, schedule) => {
    expect(await playAll(all, places, schedule)).toEqual({
      replies: all.map(({ expected }) => expected),
      rest: "",
    });
  },
);

property(
  "a close at any moment leaves nothing waiting, and no wrong reply",
  exchanges,
  cuts,
  schedules,
  async (all, places, schedule) => {
    const { replies } = await playAll(all, places, [...schedule, "close"]);
    expect(replies).toEqual(all.slice(0, replies.length).map(({ expected }) => expected));
  },
);

property("a stop at any moment cuts no reply", exchanges, cuts, schedules, async (all, places, schedule) => {
  const { replies, rest } = await playAll(all, places, [...schedule, "stop"]);
  expect(replies.map(({ body }) => body)).toEqual(
    all.slice(0, replies.length).map(({ expected }) => expected.body),
  );
  expect(rest).toBe("");
});

property(
  "mutated input gets whole replies, and none after one that closes",
  mutated,
  fc.array(habits, { minLength: 1, maxLength: 3 }),
  cuts,
  schedules,
  async (text, habitList, places, schedule) => {
    const { replies, rest } = await play(split(text, places), habitList, schedule);
    expect(rest).toBe("");
    expect(replies.slice(0, -1).filter(({ status, closes }) => closes || status !== 200)).toEqual([]);
  },
);
