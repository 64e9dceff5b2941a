import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { binTests } from "../shared/bins.ts";
import { Bin } from "../support/bin.ts";
import { until } from "../support/program.ts";
import { startRedis as redis } from "../support/redis.ts";
import { eachCommand, launcher } from "../support/suite.ts";
import { targets } from "../targets.ts";

binTests("bins in Redis", async () => (await redis()).flags);

eachCommand("Redis", ({ serve }) => {
  test("bins outlast a restart, and a waiter hears of another replica's capture", async () => {
    const { flags } = await redis();
    const first = await serve(flags);
    const { made } = await Bin.create(first);
    await first.stop();
    const [reader, writer] = [new Bin(await serve(flags), made), new Bin(await serve(flags), made)];
    const waiting = reader.ids("?wait=30000");
    await writer.hit();
    expect(await waiting).toEqual([1]);
  });

  test("a bin's fault is kept until it is removed", async () => {
    const bin = await Bin.create(await serve((await redis()).flags), { reply: { fault: "close" } });
    expect((await bin.change({ status: 202 })).json.reply.fault).toBe("close");
    expect((await bin.change({ fault: null })).json.reply).not.toHaveProperty("fault");
    expect((await bin.hit()).status).toBe(202);
  });

  test("while it is down or frozen bin calls get a 503, and it recovers", async () => {
    const store = await redis();
    const server = await serve(store.flags);
    const bin = await Bin.create(server);
    let refusals = 0;
    const hit = async () => {
      const answer = await bin.hit();
      if (answer.status === 503) refusals++;
      return answer;
    };
    const expectAway = async () => {
      expect(await hit()).toMatchObject({ status: 503, headers: { "retry-after": "1" } });
      expect((await server.send("/echo")).status).toBe(200);
    };
    const recovery = () => until(async () => (await hit()).status === 200, "a capture");
    await bin.hit();
    await store.program.stop();
    await expectAway();
    const { program } = await store.restart();
    await recovery();
    program.child.kill("SIGSTOP");
    await expectAway();
    program.child.kill("SIGCONT");
    await recovery();
    expect(await bin.ids()).toEqual([1, 2, 3]);
    const { count, last } = (await bin.call("/requests")).json.refused;
    expect([count, last.status]).toEqual([refusals, 503]);
  });

  test("declaring a stranger's bin resets its reply; a new key for a declared one does not", async () => {
    const { flags } = await redis();
    await Bin.create(await serve(flags), {
      name: "ci",
      reply: { status: 500, headers: { A: "1" }, fault: "close" },
    });
    const bin = new Bin(await serve([...flags, "--bin", "ci:k"]), { id: "ci", key: "k" });
    expect((await bin.call("")).json.reply).toEqual({ status: 200, headers: {}, body: null, delay_ms: 0 });
    await bin.change({ status: 202 });
    expect((await (await serve([...flags, "--bin", "ci:new"])).send("/b/ci")).status).toBe(202);
  });

  test("what the released version wrote opens whole, and counts on", async () => {
    const fixture = JSON.parse(readFileSync(new URL("fixtures/redis-aa62861.json", import.meta.url), "utf8"));
    const { flags, run } = await redis();
    for (const command of fixture.commands) run(...command);
    // The fixture must not expire.
    for (const { id } of fixture.bins) {
      run("HSET", `wirebin:bin:${id}`, "expires_at", "99999999999999");
      run("ZADD", "wirebin:expiry", "99999999999999", id);
    }
    const server = await serve([...flags, "--bin", "ci:k", "--max-bin-requests", "3"]);
    const later = [];
    for (const { id, key, reply, list } of fixture.bins) {
      const bin = new Bin(server, { id, key });
      const { text, json } = await bin.call("/requests");
      expect(text.replace(`,"cursor":"${json.cursor}"`, "")).toBe(list);
      expect((await bin.call("")).json.reply).toEqual(reply);
      const { status } = await bin.hit();
      later.push([
        status,
        await bin.ids(`?after=${json.cursor}`),
        (await bin.call("/requests")).json.dropped,
      ]);
    }
    expect(later).toEqual([
      [202, [5], 2],
      [200, [2], 0],
      [201, [2], 0],
    ]);
  });

  test("format 1, as documented, opens; a later one is refused and left alone", async () => {
    const { flags, run } = await redis();
    const fields = {
      key_hash: createHash("sha256").update("k").digest("hex"),
      expires_at: "99999999999999",
      last_id: "7",
      dropped: "6",
    };
    const reply = {
      "reply.status": "201",
      "reply.headers": '{"A":"1"}',
      "reply.body": "null",
      "reply.delay_ms": "0",
    };
    run("HSET", "wirebin:bin:old", "format", "1", ...Object.entries({ ...fields, ...reply }).flat());
    run("XADD", "wirebin:requests:old", "0-7", "format", "1", "echo", '{"method":"PUT"}');
    run("HSET", "wirebin:bin:new", "format", "2");
    const server = await serve(flags);
    const bin = new Bin(server, { id: "old", key: "k" });
    expect((await bin.call("/requests")).json).toEqual({
      requests: [{ id: 7, method: "PUT" }],
      dropped: 6,
      cursor: "c0-7",
    });
    expect(await bin.hit()).toMatchObject({ status: 201, json: { id: 8 }, headers: { a: "1" } });
    expect((await server.send("/b/new")).json.error).toContain("format 2");
    expect(run("HGETALL", "wirebin:bin:new")).toBe("format\n2\n");
  });
});

test("10,000 captures over a replica per target, one killed midway: each acknowledged one is read back once", async () => {
  const flags = [...(await redis()).flags, "--max-bin-requests", "10000", "--log", "off"];
  const servers = await Promise.all(targets.map((target) => launcher(target).serve(flags)));
  const bin = await Bin.create(servers[0]);
  const acknowledged = new Map();
  let sent = 0;
  const sender = async () => {
    while (sent < 10_000) {
      const number = sent++;
      if (number === 5000) servers.pop().program.child.kill("SIGKILL");
      const answer = await new Bin(servers[number % servers.length], bin.made).hit("", { body: `${number}` });
      if (answer.status === 200) acknowledged.set(`${number}`, answer.json.id);
    }
  };
  await Promise.all(Array.from({ length: 24 }, sender));

  const { requests, dropped } = (await bin.call("/requests?limit=10000")).json;
  const stored = new Map(requests.map(({ body_text, id }) => [body_text, id]));
  console.log(`${acknowledged.size} acknowledged, ${requests.length} stored`);
  expect([dropped, stored.size]).toEqual([0, requests.length]);
  expect([...acknowledged].filter(([body, id]) => stored.get(body) !== id)).toEqual([]);
  expect(acknowledged.size).toBeGreaterThanOrEqual(10_000 - 24);
});
