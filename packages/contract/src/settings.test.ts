import { networkInterfaces } from "node:os";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { Client, chunked } from "./support/client.ts";
import { eachServer, sampled } from "./support/suite.ts";

const hasIpv6 = Object.values(networkInterfaces())
  .flat()
  .some(({ address }) => address === "::1");

sampled.eachCommand("reading the settings", ({ serve, run }) => {
  test("--help", async () => {
    expect(await run(["--help"])).toMatchObject({
      code: 0,
      stdout: expect.stringContaining("--max-body SIZE  [WIREBIN_MAX_BODY"),
    });
  });

  test.each([
    [["--port", "http"], {}, '--port: expected 0 to 65535, got "http"'],
    [["--nope"], {}, '"--nope": no such flag; see --help'],
    [[], { WIREBIN_LOG: "loud" }, 'WIREBIN_LOG: expected text or json or off, got "loud"'],
  ])("a bad setting is one line: %j %j", async (flags, env, message) => {
    expect(await run(flags, env)).toEqual({ code: 2, stdout: "", stderr: `wirebin: ${message}\n` });
  });

  test("variables count, flags win, and Kubernetes' WIREBIN_PORT is ignored", async () => {
    const env = {
      WIREBIN_PORT: "tcp://10.0.0.1:80",
      WIREBIN_MAX_BYTES: "5",
      WIREBIN_PRETTY: "true",
      WIREBIN_MAX_DELAY: "1",
    };
    const server = await serve(["--max-delay=7"], env);
    expect((await server.send("/bytes/9")).bytes).toHaveLength(5);
    expect((await server.send("/delay/9000")).text).toBe('{\n  "delayed_ms": 7\n}\n');
  });
});

sampled.eachCommand("the command", ({ serve, run }) => {
  test("announces itself on the first line of stderr, and then only what may differ", async () => {
    const server = await serve(["--host", "127.0.0.1"]);
    const { version, runtime } = (await server.send("/health")).json;
    const { may_differ } = (await server.send("/echo")).json;
    await server.send("/delay/1");
    await server.stop();
    expect(server.program.stderr.split("\n")).toEqual([
      `wirebin ${version} (${runtime}) listening on ${server.url}`,
      ...(may_differ ? [expect.stringMatching(/may_differ.*--engine wire/)] : []),
      ...["/", "/echo", "/ui"].map((path) => expect.stringContaining(` ${server.url}${path}`)),
      "",
    ]);
    expect((await run(["--version"])).stdout).toBe(`${version}\n`);
  });

  test("a busy port is one line", async () => {
    const { port } = new URL((await serve(["--host", "127.0.0.1"])).url);
    const stderr = `wirebin: cannot listen on 127.0.0.1:${port}: the port is already in use\n`;
    expect(await run(["--host", "127.0.0.1", "--port", port])).toEqual({ code: 1, stdout: "", stderr });
  });

  test.skipIf(!hasIpv6)("--host :: is dual-stack, and peers are bare", async () => {
    const server = await serve(["--host", "::"]);
    expect((await server.send("/ip")).json.peer_ip).toBe("127.0.0.1");
    expect((await new Client(server.url.replace("127.0.0.1", "[::1]")).send("/ip")).json.peer_ip).toBe("::1");
  });

  test("healthcheck follows the settings, and ignores a proxy", async () => {
    const server = await serve(["--prefix", "/p", "--pretty"]);
    const env = { PORT: new URL(server.url).port, HTTP_PROXY: "not a proxy", http_proxy: "not a proxy" };
    expect(await run(["healthcheck", "--prefix", "/p"], env)).toEqual({ code: 0, stdout: "", stderr: "" });
    expect(await run(["healthcheck"], env)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("404"),
    });
    await server.stop();
    expect(await run(["healthcheck"], env)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("ECONNREFUSED"),
    });
  });

  test("--prefix", async () => {
    const server = await serve(["--prefix", "/debug/"]);
    expect((await server.send("/debug/echo/a")).json.path).toBe("/debug/echo/a");
    const statuses = ["/debug", "/debug/", "/debug/status/201", "/echo", "/debugecho"].map((path) =>
      server.send(path),
    );
    expect((await Promise.all(statuses)).map(({ status }) => status)).toEqual([200, 200, 201, 404, 404]);
  });

  test("--catch-all", async () => {
    const server = await serve(["--catch-all"]);
    expect((await server.send("/hooks/a", { body: "hi" })).json).toMatchObject({
      path: "/hooks/a",
      body_text: "hi",
    });
    expect((await server.send("/", { body: "hi" })).json).toMatchObject({ path: "/", body_text: "hi" });
    expect((await server.send("/health")).json.status).toBe("ok");
  });

  test("--max-body 0 lifts the limit, and large --max-bytes are streamed", async () => {
    const server = await serve(["--max-body", "0", "--max-bytes", "1GiB", "--log", "off"]);
    expect(
      (await server.send("/echo", { body: Buffer.alloc(65 * 2 ** 20, "a") })).json.body_text.length,
    ).toBe(65 * 2 ** 20);
    expect((await server.send("/bytes/17000000")).bytes.length).toBe(17_000_000);
  });
});

eachServer("--max-body", ["--max-body", "1KiB"], (server) => {
  const refusal = {
    status: 413,
    json: { error: "The body is larger than the limit of 1024 bytes (--max-body)" },
  };
  const chunkedHead = () => server.head("POST", "/echo", { "Transfer-Encoding": "chunked" });

  test("a body at the limit passes, chunked or not", async () => {
    expect((await server.send("/echo", { body: "a".repeat(1024) })).json.body_bytes).toBe(1024);
    expect(
      (await server.raw(chunkedHead() + chunked("a".repeat(1000), "b".repeat(24)))).json.body_bytes,
    ).toBe(1024);
  });

  test("a declared length is refused before the body is sent", async () => {
    expect(await server.raw(server.head("POST", "/echo", { "Content-Length": "9000000000" }))).toMatchObject(
      refusal,
    );
  });

  test("a chunked body is refused before it ends", async () => {
    expect(await server.raw(`${chunkedHead()}401\r\n${"a".repeat(1025)}\r\n`)).toMatchObject(refusal);
  });

  test("a client that sends it all before it reads still gets the refusal", async () => {
    const body = "a".repeat(20_000_000);
    const sized = (path) => server.head("POST", path, { "Content-Length": `${body.length}` }) + body;
    const statuses = [];
    for (const request of [sized("/echo"), chunkedHead() + chunked(body), sized("/status/201")]) {
      const connection = server.connect();
      await new Promise((resolve) => connection.socket.pause().write(request, resolve));
      connection.socket.resume();
      statuses.push((await connection.answer()).status);
      connection.close();
    }
    expect(statuses).toEqual([413, 413, 201]);
  });

  test("inflating stops at the limit", async () => {
    const sent = {
      type: "application/json",
      body: gzipSync(`"${"a".repeat(100_000)}"`),
      headers: { "Content-Encoding": "gzip" },
    };
    expect((await server.send("/echo", sent)).json.warnings).toMatchObject([{ code: "inflated_too_large" }]);
  });
});
