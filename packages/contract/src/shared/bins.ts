// One set of tests for all stores. Not a test file itself: each store's test file runs it.
import { gzipSync } from "node:zlib";
import { EchoSchema } from "@wirebin/core/schemas";
import { expect, test } from "vitest";
import { Bin } from "../support/bin.ts";
import { until } from "../support/program.ts";
import { eachCommand, fitting, isSampled, type Server } from "../support/suite.ts";
import { holdToModel, MODEL_FLAGS } from "./bin-model.ts";
import { settingsTests } from "./bin-settings.ts";

/** `storeFlags` gives the flags for an empty store, and `each` chooses the targets. */
export function binTests(
  title: string,
  storeFlags: () => Promise<string[]>,
  each: typeof eachCommand = eachCommand,
): void {
  each(title, (launcher, target) => {
    const serve = async (...flags: string[]): Promise<Server> =>
      launcher.serve([...(await storeFlags()), ...flags]);

    settingsTests(serve);

    test("a capture is stored whole, and only the key reads it", async () => {
      const server = await serve();
      const bin = await Bin.create(server);
      expect(bin.made).toMatchObject({
        url: `${server.url}/b/${bin.id}`,
        page: `${server.url}/ui#${bin.id}:${bin.key}`,
        key: expect.stringMatching(/^[\da-f]{32}$/),
      });
      expect(
        await bin.hit("/a?x=1", { type: "application/json", body: '{"n":9007199254740993,"é":1}' }),
      ).toMatchObject({ status: 200, json: { id: 1 } });
      await bin.hit("", { method: "PURGE", body: Buffer.from([255, 0]) });
      const { json, text, headers } = await bin.call("/requests", {
        headers: { Origin: "https://o.example" },
      });
      expect(json).toMatchObject({
        requests: [
          { id: 1, query: { x: "1" } },
          { id: 2, method: "PURGE" },
        ],
        dropped: 0,
      });
      fitting(EchoSchema, json.requests[0]);
      expect(text).toContain('"body_json":{"n":9007199254740993,"é":1}');
      expect(headers).not.toHaveProperty("access-control-allow-origin");
      expect((await bin.call("/requests/2/body")).bytes).toEqual(Buffer.from([255, 0]));
      expect((await bin.call("/requests/3/body")).status).toBe(404);
      expect((await bin.call("/requests?limit=1")).json).toMatchObject({ requests: [{ id: 1 }], more: true });
      expect(await bin.ids("?after=1")).toEqual([2]);

      const routes = [
        "GET ",
        "PATCH ",
        "DELETE ",
        "GET /requests",
        "DELETE /requests",
        "GET /requests/1/body",
        "GET /events",
      ];
      for (const [method, path] of routes.map((route) => route.split(" "))) {
        for (const headers of [{}, { "X-Wirebin-Key": (await Bin.create(server)).key }] as Record<
          string,
          string
        >[]) {
          expect((await server.send(`/bins/${bin.id}${path}`, { method, headers })).status).toBe(401);
        }
      }
      expect([(await server.send("/bins")).status, (await server.send("/b/unknown")).status]).toEqual([
        405, 404,
      ]);
    });

    test("names, replies, clearing and removing", async () => {
      const server = await serve("--bin", "ci:k3y");
      const bin = await Bin.create(server, {
        name: "hook",
        reply: { status: 202, body: "ok", headers: { "X-A": "1" } },
      });
      expect(await bin.hit()).toMatchObject({
        status: 202,
        text: "ok",
        headers: { "x-a": "1", "content-security-policy": "sandbox" },
      });
      for (const name of ["hook", "ci"]) await expect(Bin.create(server, { name })).rejects.toThrow("409");
      await expect(Bin.create(server, { name: "a/b" })).rejects.toThrow("400");
      expect((await bin.change({ headers: { A: "1\r\nB: 2" } })).status).toBe(400);
      await bin.change({ status: 500, delay_ms: 100 });
      const started = performance.now();
      expect(await bin.hit()).toMatchObject({ status: 500, text: "ok" });
      expect(performance.now() - started).toBeGreaterThanOrEqual(100);

      await bin.call("/requests", { method: "DELETE" });
      await bin.hit();
      expect(await bin.ids()).toEqual([3]);
      expect([(await bin.call("", { method: "DELETE" })).status, (await bin.hit()).status]).toEqual([
        204, 404,
      ]);
      const declared = new Bin(server, { id: "ci", key: "k3y" });
      await declared.hit();
      expect(await declared.ids()).toEqual([1]);
    });

    test("wait and events deliver what arrives, resume without a gap, and end at a shutdown", async () => {
      const server = await serve("--max-delay", "10m", "--max-bin-requests", "3");
      const bin = await Bin.create(server);
      expect(await bin.ids("?wait=50")).toEqual([]);
      const waiting = bin.ids("?wait=600000");
      const live = bin.events();
      await server.send("/delay/100");
      await bin.hit();
      expect(await waiting).toEqual([1]);
      await until(() => live().includes("id: 1\ndata: {"), "the first event");
      for (let count = 0; count < 4; count++) await bin.hit();
      for (const [last, expected] of [
        ["3", ["id: 4", "id: 5"]],
        ["1", ['"missed":1', "id: 3", "id: 4", "id: 5"]],
      ] as const) {
        const resumed = bin.events({ "Last-Event-ID": last });
        await until(() => resumed().includes("id: 5"), "the last event");
        expect(resumed().match(/id: \d|"missed":\d/g)).toEqual(expected);
      }
      const atShutdown = bin.ids("?after=5&wait=600000");
      await server.send("/delay/100");
      server.program.child.kill("SIGTERM");
      expect([await atShutdown, await server.program.exited]).toEqual([[], 0]);
      expect(server.program.stderr).not.toContain("cutting");
    });

    if (isSampled(target))
      test("the limits on requests, bins and bytes", async () => {
        const server = await serve("--max-bin-requests", "3", "--max-bins", "2", "--max-bin-bytes", "10000");
        const [small, large] = [await Bin.create(server), await Bin.create(server)];
        await expect(Bin.create(server)).rejects.toThrow("507");
        for (let count = 0; count < 5; count++) await small.hit();
        for (let count = 0; count < 3; count++) await large.hit("", { body: "x".repeat(3000) });
        expect((await large.hit("", { body: "x".repeat(10_000) })).status).toBe(413);
        expect((await small.call("/requests")).json).toMatchObject({
          requests: [{ id: 3 }, { id: 4 }, { id: 5 }],
          dropped: 2,
        });
        expect((await large.call("/requests")).json).toMatchObject({
          requests: [{ id: 2 }, { id: 3 }],
          dropped: 1,
        });
      });

    if (isSampled(target))
      test("any sequence of captures keeps to the model of the limits", async () => {
        await holdToModel(await serve(...MODEL_FLAGS));
      });

    if (isSampled(target))
      test("a sender cannot erase another bin, and what is refused is counted", async () => {
        const limits = ["--max-body", "640KiB", "--max-bin-bytes", "2560KiB", "--read-timeout", "500ms"];
        const server = await serve("--bin", "ops:k", "--bin", "other:k", ...limits);
        const [ops, other] = [
          new Bin(server, { id: "ops", key: "k" }),
          new Bin(server, { id: "other", key: "k" }),
        ];
        const live = other.events();
        for (let count = 0; count < 20; count++) await ops.hit();
        await other.hit("", {
          type: "application/x-www-form-urlencoded",
          headers: { "Content-Encoding": "gzip" },
          body: gzipSync(`a=${"\x01".repeat(436_700)}`),
        });
        expect(await ops.ids()).toHaveLength(20);
        const refused = async (): Promise<unknown> => (await other.call("/requests")).json.refused;
        const counted = (count: number, status: number, flag: string): object => ({
          count,
          last: {
            status,
            cause: expect.stringContaining(flag),
            timestamp: expect.stringMatching(/^\d{4}-.*Z$/),
          },
        });
        expect(await refused()).toEqual(counted(1, 413, "--max-bin-bytes"));
        await other.hit("", { body: "x".repeat(700_000) });
        expect(await refused()).toEqual(counted(2, 413, "--max-body"));
        await server.raw(`${server.head("POST", "/b/other", { "Content-Length": "2" })}x`);
        expect(await refused()).toEqual(counted(3, 408, "--read-timeout"));
        await until(() => live().includes('event: refused\ndata: {"count":3,'), "the event");
        await other.call("/requests", { method: "DELETE" });
        expect(await refused()).toBeUndefined();
      });

    if (isSampled(target))
      test("a position from a bin's earlier life starts over, and says so", async () => {
        const bin = new Bin(await serve("--bin", "ci:k"), { id: "ci", key: "k" });
        await bin.hit();
        await bin.hit();
        const { cursor } = (await bin.call("/requests")).json;
        expect((await bin.call(`/requests?after=${cursor}`)).json).toEqual({
          requests: [],
          dropped: 0,
          cursor,
        });
        const live = bin.events();
        await until(() => live().includes(`id: ${cursor}\n\n`), "the cursor");
        await bin.call("", { method: "DELETE" });
        const waiting = bin.call("/requests?after=2&wait=30000");
        const bare = bin.events({ "Last-Event-ID": "2" });
        await until(() => bare().includes("event: gap"), "the gap");
        await bin.hit();
        expect((await waiting).json).toMatchObject({ requests: [{ id: 1 }], restarted: true });
        await bin.hit();
        await bin.hit();
        expect([await bin.ids(`?after=${cursor}`), await bin.ids("?after=2")]).toEqual([[1, 2, 3], [3]]);
        for (const stream of [live, bare, bin.events({ "Last-Event-ID": cursor })]) {
          await until(() => stream().includes("id: 3"), "the last event");
          expect(
            stream()
              .match(/id: \d|"restarted":true/g)
              ?.slice(-4),
          ).toEqual(['"restarted":true', "id: 1", "id: 2", "id: 3"]);
        }
        for (const bad of ["-1", "1.5", "c-1", "x"])
          expect((await bin.call(`/requests?after=${bad}`)).status).toBe(400);
      });

    test("a large capture comes back whole", async () => {
      const bin = await Bin.create(await serve());
      const body = "é".repeat(5_000_000);
      await bin.hit("", { body });
      expect((await bin.call("/requests/1/body")).text === body).toBe(true);
    });

    if (isSampled(target))
      test("a bin expires and frees its name; a declared one stays", async () => {
        const server = await serve("--bin-lifetime", "300ms", "--bin", "ci:k");
        const bin = await Bin.create(server, { name: "short" });
        await until(async () => (await bin.hit()).status === 404, "the bin to expire");
        expect([
          (await Bin.create(server, { name: "short" })).id,
          (await server.send("/b/ci")).status,
        ]).toEqual(["short", 200]);
      });
  });
}
