import { reply } from "@wirebin/core";
import { describe, expect, test } from "vitest";
import { FakeClient, IDLE_TIMEOUT_MS, parseReplies, READ_TIMEOUT_MS } from "./test-support/fake-client.ts";

const GET = "GET / HTTP/1.1\r\nHost: h\r\n\r\n";
const post = (length, target = "/", more = "") =>
  `POST ${target} HTTP/1.1\r\nHost: h\r\n${more}Content-Length: ${length}\r\n\r\n`;
const ok = ({ refusal }) => refusal?.toReply() ?? reply("ok");
const never = () => new Promise(() => {});
const connect = (handle = ok, options = {}) => new FakeClient({ handle, ...options });
const repliesOf = (client) => parseReplies(client.received).replies;
/** A timeout is noticed by the tick after it. */
const TICK = 100;

test("a whole request is answered within its event, in one write", () => {
  const client = connect().send(`${post(2)}hi`);
  client.deliver();
  expect(client.writes).toEqual([expect.stringMatching(/^HTTP\/1.1 200 .*\r\n\r\nok$/s)]);
});

describe("timeouts", () => {
  test("an idle connection closes without a reply", async () => {
    const client = connect().send(GET);
    expect((await client.wait(IDLE_TIMEOUT_MS)).isClosed).toBe(false);
    expect((await client.wait(TICK)).isClosed).toBe(true);
    expect(repliesOf(client)).toHaveLength(1);
  });

  test.each([
    ["GET / HT", "before the end of the request line"],
    [`${post(5, "/kept")}ab`, "after 2 of 5 body bytes"],
  ])("a stalled %j gets a 408", async (text, place) => {
    const client = connect().send(text);
    expect((await client.wait(READ_TIMEOUT_MS)).received).toBe("");
    expect(repliesOf(await client.wait(TICK))).toEqual([
      { status: 408, closes: true, body: expect.stringContaining(place) },
    ]);
  });

  test.each([
    ["a head", "GET /", 408],
    ["an unread body", post(1000), 200],
  ])("%s that drips has 20 timeouts", async (_what, start, status) => {
    const client = connect().send(start);
    for (let count = 0; count < 20; count++) await client.send("a").wait(READ_TIMEOUT_MS);
    expect(client.hasServerEnded).toBe(false);
    await client.send("a").wait(TICK);
    expect([client.hasServerEnded, repliesOf(client)]).toMatchObject([true, [{ status }]]);
  });

  test("a handler may take any time", async () => {
    expect(
      await connect(never)
        .send(GET)
        .wait(IDLE_TIMEOUT_MS * 10),
    ).toMatchObject({ isClosed: false, hasServerEnded: false });
  });

  test("a body that brings a KiB a second has no limit in all", async () => {
    const client = connect().send(post(40 * 1024, "/kept"));
    for (let count = 0; count < 40; count++) await client.send("a".repeat(1024)).wait(READ_TIMEOUT_MS);
    expect(repliesOf(client)).toMatchObject([{ status: 200 }]);
  });

  const unread = (options, handle = ok) =>
    Object.assign(connect(handle, options), { isSlow: true }).send(GET);
  const isClosedAfter = async (client, ms) => (await client.wait(ms, { reads: false })).isClosed;

  test.each([
    [2, "stands still", () => 1000],
    [20, "is hidden", () => undefined],
  ])("a client that does not read has %i timeouts if the send queue %s", async (count, _what, sendQueue) => {
    const client = unread({ sendQueue });
    expect(await isClosedAfter(client, count * READ_TIMEOUT_MS)).toBe(false);
    expect(await isClosedAfter(client, TICK)).toBe(true);
  });

  test.each([
    [1, 8],
    [4, 20],
  ])("a client that has taken %i MiB may pause for %i timeouts", async (mebibytes, count) => {
    const client = unread({ sendQueue: () => 1000 });
    client.writes.push("a".repeat(mebibytes * 1024 * 1024));
    expect(await isClosedAfter(client, count * READ_TIMEOUT_MS)).toBe(false);
    expect(await isClosedAfter(client, TICK)).toBe(true);
  });

  test("a client stays for as long as the send queue moves", async () => {
    let queued = 1000;
    const client = unread({ sendQueue: () => queued });
    for (; queued > 970; queued--) expect(await isClosedAfter(client, READ_TIMEOUT_MS)).toBe(false);
    expect(await isClosedAfter(client, 3 * READ_TIMEOUT_MS)).toBe(true);
  });

  test("a protocol that has taken over is not timed while its client is behind, but is cut off", async () => {
    const ticks = [];
    const upgrade = (_incoming, _upgrade, transport) => {
      transport.write("unread");
      return { tick: (ms) => ticks.push(ms), close() {} };
    };
    const client = unread({ sendQueue: () => 1000, upgrade }, () => ({ ...reply(""), upgrade: {} }));
    expect([await isClosedAfter(client, 3 * READ_TIMEOUT_MS), ticks]).toEqual([true, []]);
  });

  test.each([
    ["nothing", "", 408],
    ["the rest", "TP/1.1\r\nHost: h\r\n\r\n", 200],
  ])("a late tick counts in full, once it is clear that %s came meanwhile", async (_what, rest, status) => {
    const client = await connect().send("GET / HT").wait(TICK);
    client.connection.tick(5 * READ_TIMEOUT_MS);
    if (rest) client.send(rest);
    expect(repliesOf(await client.wait(TICK))).toMatchObject([{ status }]);
  });

  test("after a refusal it lingers until the client is quiet for a second", async () => {
    const client = connect().send("\0");
    expect(await client.wait(1000)).toMatchObject({ hasServerEnded: true, isClosed: false });
    expect((await client.wait(TICK)).isClosed).toBe(true);
  });
});

describe("back-pressure", () => {
  test.each([
    ["a body that is not being read", post(1_000_000)],
    ["requests behind a reply", GET],
  ])("reading pauses for %s", async (_what, start) => {
    const client = await connect(never)
      .send(start, ...Array(10).fill("a".repeat(100_000)))
      .run();
    expect(client.isPaused).toBe(true);
    expect(client.inbound.length).toBeGreaterThanOrEqual(7);
  });

  test("no request is answered while a reply is unread", async () => {
    const client = Object.assign(connect(), { isSlow: true }).send(GET.repeat(3));
    expect(repliesOf(await client.run({ reads: false }))).toHaveLength(1);
    expect(repliesOf(await client.run())).toHaveLength(3);
  });

  test("a kept body that does not fit the budget gets a 503", async () => {
    const start = [post(900_000, "/kept"), "a".repeat(800_000)];
    const first = await connect()
      .send(...start)
      .run();
    const second = await connect(ok, { bodyReader: first.bodyReader })
      .send(...start)
      .run();
    expect(repliesOf(second)).toMatchObject([{ status: 503, closes: true }]);
    first.close();
    expect(first.bodyReader.budget.buffered).toBe(0);
  });
});

test("a client that sent its body without waiting for 100 Continue keeps its connection", async () => {
  const later = Promise.withResolvers();
  const client = await connect(() => later.promise)
    .send(post(2, "/", "Expect: 100-continue\r\n"), "hi")
    .run();
  later.resolve(reply("ok"));
  expect(repliesOf(await client.run())).toEqual([{ status: 200, closes: false, body: "ok" }]);
});

test("a stop lingers while an unread body still comes, so that no reset overtakes the reply", async () => {
  const client = await connect().send(post(1000)).run();
  client.connection.stop();
  expect(await client.run()).toMatchObject({ hasServerEnded: true, isClosed: false });
  expect((await client.wait(1000 + TICK)).isClosed).toBe(true);
});

test("a stream that fails gets no last chunk", async () => {
  const error = new Error("broken");
  async function* pieces() {
    yield "a";
    throw error;
  }
  const client = await connect(() => reply(pieces()))
    .send(GET + GET)
    .run();
  expect(client).toMatchObject({
    errors: [error],
    hasServerEnded: true,
    received: expect.stringMatching(/\r\n\r\n1\r\na\r\n$/),
  });
});
