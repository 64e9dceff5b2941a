// Quick versions of what `npm run soak` does at full size.
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { gauge, sendUntilClosed } from "./support/load.ts";
import { until } from "./support/program.ts";
import { eachServer, isSampled, sampled } from "./support/suite.ts";

const MIB = 2 ** 20;
const times = (count, make) => Promise.all(Array.from({ length: count }, make));
const settled = (server) =>
  until(
    async () =>
      (await gauge(server, "wirebin_buffered_bytes")) +
        (await gauge(server, "wirebin_requests_in_flight")) ===
      1,
    "all to be freed",
  );

const bomb = gzipSync(gzipSync(Buffer.alloc(100 * MIB)));

eachServer("under load", [], (server, target) => {
  test("300 delays at once all succeed, and /health answers meanwhile", async () => {
    const delays = times(300, () => server.send("/delay/1000"));
    expect((await server.send("/health")).status).toBe(200);
    expect(new Set((await delays).map(({ status }) => status))).toEqual(new Set([200]));
  });

  if (isSampled(target))
    test.each([
      [
        "inflated_too_large",
        {
          type: "application/json",
          body: bomb,
          headers: { "Content-Encoding": "gzip, gzip" },
        },
      ],
      ["too_deep", { type: "application/json", body: "[".repeat(100_000) + "]".repeat(100_000) }],
      ["too_many_fields", { type: "application/x-www-form-urlencoded", body: "a=1&".repeat(100_000) }],
    ])("a hostile body gets a warning: %s", async (code, sent) => {
      expect((await server.send("/echo", sent)).json.warnings).toMatchObject([{ code }]);
    });
});

sampled.eachCommand("faults", ({ serve }) => {
  test("SIGTERM under load answers every request that it logged", async () => {
    const server = await serve();
    const clients = times(20, () => sendUntilClosed(server, "/delay/20"));
    await server.program.logLine("/delay");
    server.program.child.kill("SIGTERM");
    const counts = await clients;
    expect(await server.program.exited).toBe(0);
    expect(counts.reduce((sum, { answered }) => sum + answered, 0)).toBe(
      server.program.stdout.trim().split("\n").length,
    );
  });

  test("stalled heads and bodies time out", async () => {
    const server = await serve(["--read-timeout", "400ms"]);
    const head = server.connect().write("GET /echo HTTP/1.1\r\nHost: h\r\nX-");
    const bodies = [
      { "Content-Length": "9" },
      { "Content-Length": `${MIB}` },
      { "Transfer-Encoding": "chunked" },
    ].flatMap((framing) =>
      ["/echo", "/upload"].map((path) => server.raw(`${server.head("POST", path, framing)}1\r\na`)),
    );
    expect((await Promise.all(bodies)).map(({ status }) => status)).toEqual(Array(6).fill(408));
    if (await server.isBlindTo("stalled_head")) expect(head.socket.destroyed).toBe(false);
    else await head.closed;
    head.close();
  });

  test("past --max-buffered an upload gets a 503, and vanished clients free their share", async () => {
    const server = await serve(["--max-buffered", "3MiB", "--metrics", "--wire-port", "0"]);
    const holder = server
      .connect()
      .write(`${server.head("POST", "/echo", { "Content-Length": `${2 * MIB}` })}a`);
    const others = ["/delay/30000", "/sse?duration=30"].map((path) =>
      server.connect().write(server.head("GET", path)),
    );
    await until(async () => (await gauge(server, "wirebin_buffered_bytes")) === 2 * MIB, "the claim");
    const body = Buffer.alloc(2 * MIB);
    for (const client of [server, await server.wire()])
      expect(await client.send("/echo", { body })).toMatchObject({
        status: 503,
        headers: { "retry-after": "1" },
      });
    expect((await server.send("/echo", { body: "small" })).status).toBe(200);
    for (const connection of [holder, ...others]) connection.close();
    await settled(server);
    expect((await server.send("/echo", { body: Buffer.alloc(4 * MIB) })).status).toBe(200);
  });

  test.each([
    ["leaves", "600"],
    ["stops reading", "400ms"],
  ])("a large echo holds its share until its client %s", async (what, timeout) => {
    const server = await serve(["--metrics", "--read-timeout", timeout]);
    const reader = server.connect();
    reader.socket.pause();
    reader
      .write(server.head("POST", "/echo", { "Content-Length": `${30 * MIB}` }))
      .write(Buffer.alloc(30 * MIB));
    await server.program.logLine("/echo 200");
    if (what === "leaves") {
      expect(await gauge(server, "wirebin_buffered_bytes")).toBe(30 * MIB);
      reader.close();
    }
    await settled(server);
    reader.close();
    expect(
      server.program.stderr
        .replace(/^(.*may_differ| {2}).*\n/gm, "")
        .trim()
        .split("\n"),
    ).toHaveLength(1);
  });

  test("a slow reader of a huge stream holds little memory", async () => {
    const server = await serve(["--metrics", "--max-bytes", "8GiB"]);
    const before = await gauge(server, "process_resident_memory_bytes");
    const reader = server.connect().write(server.head("GET", "/bytes/8000000000"));
    reader.socket.pause();
    await server.send("/delay/1000");
    expect((await gauge(server, "process_resident_memory_bytes")) - before).toBeLessThan(80 * MIB);
    reader.close();
  });

  test("memory does not grow with the requests that were answered", async () => {
    const server = await serve(["--metrics", "--log", "off"]);
    const head = server.head("POST", "/echo", { "Content-Length": "60000" });
    const request = Buffer.from(head + "a".repeat(60_000));
    // Connections are renewed now and then, so that what a closed one leaves behind counts too.
    const sendOnOneConnection = async (count) => {
      const connection = server.connect();
      for (let sent = 0; sent < count; sent++)
        expect((await connection.write(request).answer()).status).toBe(200);
      connection.close();
    };
    const memoryAfter = async (requests) => {
      for (let sent = 0; sent < requests; sent += 500) await times(10, () => sendOnOneConnection(50));
      return gauge(server, "process_resident_memory_bytes");
    };
    const warm = await memoryAfter(1000);
    // Keeping these bodies would take 229 MiB.
    expect((await memoryAfter(4000)) - warm).toBeLessThan(120 * MIB);
  });

  test.each(["pause", "destroy"])(
    "stdout that is not read (%s) neither stops requests nor the exit",
    async (action) => {
      const server = await serve(["--log-echo"]);
      const { child } = server.program;
      child.stdout[action]();
      for (let count = 0; count < 20; count++)
        expect((await server.send("/echo", { body: "a".repeat(500_000) })).status).toBe(200);
      child.kill("SIGTERM");
      await until(() => child.exitCode !== null, "the exit");
      child.stdout.resume();
      expect(child.exitCode).toBe(0);
    },
  );
});
