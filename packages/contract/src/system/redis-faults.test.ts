import { once } from "node:events";
import { connect, createServer } from "node:net";
import { createServer as createTlsServer } from "node:tls";
import { expect, onTestFinished, test } from "vitest";
import { Bin } from "../support/bin.ts";
import { selfSigned } from "../support/certificate.ts";
import { until } from "../support/program.ts";
import { startRedis } from "../support/redis.ts";
import { eachCommand } from "../support/suite.ts";

const DECLARED = ["--bin", "ci:k"];
const declaredBin = (server) => new Bin(server, { id: "ci", key: "k" });

async function listen(server) {
  onTestFinished(() => void server.close());
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server.address().port;
}

/** Stops the server, so that its output is complete. */
async function expectSaidOnce(server, ...causes) {
  await server.stop();
  for (const cause of causes) expect(server.program.stderr.split(cause), cause).toHaveLength(2);
}

eachCommand("Redis's faults", ({ serve, run }) => {
  test("after a failover it reconnects, and counts what it refused", async () => {
    const [first, second] = [await startRedis(), await startRedis()];
    let primary = first;
    const address = createServer((client) => {
      const upstream = connect(primary.port, "127.0.0.1").on("error", () => client.destroy());
      client
        .on("error", () => upstream.destroy())
        .pipe(upstream)
        .pipe(client);
    });
    const server = await serve(["--store", `redis://127.0.0.1:${await listen(address)}`, ...DECLARED]);
    const bin = declaredBin(server);
    await bin.hit();
    primary = second;
    first.run("REPLICAOF", "127.0.0.1", `${second.port}`);
    expect((await bin.hit()).json.error).toContain("READONLY");
    await until(async () => (await bin.call("")).status === 200, "the new primary");
    expect((await bin.hit()).status).toBe(200);
    expect((await bin.call("")).json.refused).toMatchObject({ count: 1, last: { status: 503 } });
    await expectSaidOnce(server, "READONLY");
  });

  test("a user without channel rights captures, waits and deletes", async () => {
    const redis = await startRedis();
    redis.run("ACL", "SETUSER", "app", "on", ">pw", "~wirebin:*", "+@all", "resetchannels");
    const server = await serve(["--store", `redis://app:pw@127.0.0.1:${redis.port}`]);
    const bin = await Bin.create(server);
    const waiting = bin.ids("?wait=30000");
    expect([(await bin.hit()).status, await waiting]).toEqual([200, [1]]);
    expect((await bin.call("", { method: "DELETE" })).status).toBe(204);
    await expectSaidOnce(server, "NOPERM");
  });

  test("past maxmemory captures are refused, and bins are still read, cleared and deleted", async () => {
    const redis = await startRedis();
    const server = await serve([...redis.flags, ...DECLARED]);
    const bins = [declaredBin(server), await Bin.create(server)];
    for (const bin of bins) await bin.hit();
    redis.run("CONFIG", "SET", "maxmemory", "1");
    for (const bin of bins) {
      expect((await bin.hit()).status).toBe(503);
      expect((await bin.call("/requests")).json).toMatchObject({
        requests: [{ id: 1 }],
        dropped: 0,
        refused: { count: 1, last: { status: 503, cause: "The store refused the call (OOM)" } },
      });
      for (const path of ["/requests", ""])
        expect((await bin.call(path, { method: "DELETE" })).status).toBe(204);
    }
    await expectSaidOnce(server, "OOM");
  });

  test("an eviction policy gets a warning, and evicted captures count as dropped", async () => {
    const redis = await startRedis("--maxmemory-policy", "allkeys-lru");
    const server = await serve([...redis.flags, ...DECLARED]);
    const bin = declaredBin(server);
    const state = async () => [await bin.ids(), (await bin.call("/requests")).json.dropped];
    await bin.hit();
    await bin.call("/requests", { method: "DELETE" });
    await bin.hit();
    await bin.hit();
    // To a client, an eviction is a deletion of the whole key.
    redis.run("DEL", "wirebin:requests:ci");
    expect(await state()).toEqual([[], 2]);
    await bin.hit();
    expect(await state()).toEqual([[4], 2]);
    const size = Number(redis.run("GET", "wirebin:bytes"));
    for (const key of ["sizes", "bytes", "bin:ci"]) {
      redis.run("DEL", `wirebin:${key}`);
      await bin.hit();
    }
    expect([await bin.ids(), Number(redis.run("GET", "wirebin:bytes"))]).toEqual([[4, 5, 6, 7], 4 * size]);
    redis.run("DEL", "wirebin:sizes", "wirebin:requests:ci");
    expect(await state()).toEqual([[], 6]);
    await expectSaidOnce(server, "allkeys-lru", "has evicted");
  });

  test("a clearing by a replica of the first release is no loss", async () => {
    const redis = await startRedis();
    const server = await serve([...redis.flags, ...DECLARED, "--max-bin-requests", "2"]);
    const bin = declaredBin(server);
    const state = async () => [await bin.ids(), (await bin.call("/requests")).json.dropped];
    const clearAsFirstRelease = () => {
      redis.run("DEL", "wirebin:requests:ci", "wirebin:sizes");
      redis.run("SET", "wirebin:bytes", "0");
      redis.run("HSET", "wirebin:bin:ci", "dropped", "0");
    };
    for (let count = 0; count < 3; count++) await bin.hit();
    expect(await state()).toEqual([[2, 3], 1]);
    clearAsFirstRelease();
    expect(await state()).toEqual([[], 0]);
    await bin.hit();
    clearAsFirstRelease();
    await bin.hit();
    expect(await state()).toEqual([[5], 0]);
    expect(server.program.stderr).not.toContain("evicted");
    redis.run("DEL", "wirebin:requests:ci");
    expect(await state()).toEqual([[], 1]);
  });

  test("a declared bin that Redis evicts whole still accounts for every capture", async () => {
    const redis = await startRedis("--maxmemory", "4mb", "--maxmemory-policy", "volatile-lru");
    const bin = declaredBin(await serve([...redis.flags, ...DECLARED]));
    let acknowledged = 0;
    for (let count = 0; count < 20; count++)
      if ((await bin.hit("", { body: "x".repeat(300_000) })).status === 200) acknowledged++;
    const { requests, dropped } = (await bin.call("/requests")).json;
    expect([dropped > 0, requests.length + dropped]).toEqual([true, acknowledged]);
    redis.run("DEL", "wirebin:bin:ci", "wirebin:requests:ci");
    expect((await bin.call("/requests")).json).toMatchObject({ requests: [], dropped: acknowledged });
  });

  test("only the database that is named gets data, and one that Redis lacks is refused", async () => {
    const redis = await startRedis();
    const store = (path) => ["--store", `redis://127.0.0.1:${redis.port}${path}`, ...DECLARED];
    for (const path of ["/99", "?db=99"]) {
      const { code, stderr } = await run(store(path));
      expect(stderr).toContain("--store: Redis has no database 99");
      expect(code).toBe(1);
    }
    await declaredBin(await serve(store("/3"))).hit();
    await redis.program.stop();
    const late = await serve(store("/99"));
    const again = await redis.restart();
    await until(async () => (await declaredBin(late).hit()).text.includes("DB index"), "a refusal");
    expect(again.run("INFO", "keyspace").match(/^db\d+/gm)).toEqual(["db3"]);
    await expectSaidOnce(late, "no database");
  });

  test("rediss:// names its host in the handshake, and checks the certificate", async () => {
    const names = [];
    const SNICallback = (name, done) => {
      names.push(name);
      done(null);
    };
    const port = await listen(createTlsServer({ ...selfSigned(), SNICallback }));
    const server = await serve(["--store", `rediss://localhost:${port}`]);
    expect([names[0], (await server.send("/b/any")).status]).toEqual(["localhost", 503]);
    await expectSaidOnce(server, "Redis is away");
  });
});
