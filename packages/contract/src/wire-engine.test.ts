import { WireEchoSchema } from "@wirebin/core/schemas";
import { expect, onTestFinished, test } from "vitest";
import { Bin } from "./support/bin.ts";
import { selfSigned } from "./support/certificate.ts";
import { chunked } from "./support/client.ts";
import { scratch } from "./support/peers.ts";
import { eachCommand, eachServer, fitting } from "./support/suite.ts";

const CHUNKED = { "Transfer-Encoding": "chunked" };
const EXPECT = { Expect: "100-continue", "Content-Length": "2" };
const MIB = 1024 * 1024;

function open(client, text) {
  const connection = client.connect().write(text);
  onTestFinished(() => connection.close());
  return connection;
}

const LIMITS = ["--max-body", "1MiB", "--max-buffered", "1MiB"];

eachServer("the wire engine", ["--engine", "wire", "--wire-port", "0", ...LIMITS], (server) => {
  const get = (target) => server.head("GET", target);

  test.each(["GET", "BAN"])("shows %s with a body and dot segments", async (method) => {
    const { json } = await server.send("/echo/a/../b", { method, body: "hi" });
    expect(json).toMatchObject({ method, path: "/echo/a/../b", body_text: "hi" });
    expect(json).not.toHaveProperty("may_differ");
  });

  test("pipelined replies wait for a delay, and HEAD has no body", async () => {
    const heads = ["/echo", "/bytes/500000", "/stream/2", "/nowhere"].map((path) =>
      server.head("HEAD", path),
    );
    const connection = open(server, get("/delay/50") + heads.join("") + get("/echo/last"));
    expect((await connection.answer()).json).toEqual({ delayed_ms: 50 });
    for (const status of [200, 200, 200, 404]) expect((await connection.answer("HEAD")).status).toBe(status);
    expect((await connection.answer()).json.path).toBe("/echo/last");
  });

  test.each(["/echo", "/raw"])("100 Continue asks for the body of %s", async (path) => {
    const connection = open(server, server.head("POST", path, EXPECT));
    expect((await connection.answer()).status).toBe(100);
    expect((await connection.write("hi").answer()).json.body_text).toBe("hi");
  });

  test.each([
    [404, "/nowhere", "2"],
    [413, "/echo", "9999999"],
    [413, "/raw", "9999999"],
  ])("a %i for %s comes without 100 Continue, and closes", async (status, path, length) => {
    const connection = open(server, server.head("POST", path, { ...EXPECT, "Content-Length": length }));
    expect(await connection.answer()).toMatchObject({ status, headers: { connection: "close" } });
    await connection.closed;
  });

  test("an unread body is skipped, even one that looks like requests", async () => {
    const connection = open(server, server.head("POST", "/status/202", CHUNKED));
    expect((await connection.answer()).status).toBe(202);
    connection.write(chunked(get("/echo/body").repeat(20_000)) + get("/echo/next"));
    expect((await connection.answer()).json.path).toBe("/echo/next");
  });

  test("a stream for HTTP/1.0 ends with the connection", async () => {
    const { headers, text } = await server.raw("GET /stream/3 HTTP/1.0\r\nConnection: keep-alive\r\n\r\n");
    expect([headers["transfer-encoding"], headers.connection]).toEqual([undefined, "close"]);
    expect(
      text
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line).id),
    ).toEqual([0, 1, 2]);
  });

  test("after a half-close, replies are sent but a wait ends", async () => {
    const connection = open(server, get("/bytes/3000000") + get("/echo") + get("/delay/9000"));
    connection.socket.end();
    expect((await connection.answer()).bytes).toHaveLength(3_000_000);
    expect([(await connection.answer()).status, (await connection.answer()).status]).toEqual([200, 0]);
  });

  test("/upload takes far more than the limits on memory", async () => {
    const connection = open(server, server.head("POST", "/upload", { "Content-Length": String(64 * MIB) }));
    const piece = Buffer.alloc(MIB);
    for (let count = 0; count < 64; count++) connection.write(piece);
    expect((await connection.answer()).json.bytes_received).toBe(64 * MIB);
  });

  test.each(["/raw", "/raw/", "/raw/a/../b?c", "http://h/raw"])(
    "%s gives the wire port's report",
    async (target) => {
      const sent = `BAN ${target} HTTP/1.1\r\nHOST: h\nA : 1\r\n 2\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nab\r\n0\r\nSum: 9\r\n\r\n`;
      const [ours, theirs] = [(await server.raw(sent)).json, (await (await server.wire()).raw(sent)).json];
      expect(fitting(WireEchoSchema, ours)).toEqual({
        ...theirs,
        timestamp: ours.timestamp,
        connection: ours.connection,
      });
      expect(atob(ours.raw_base64)).toBe(sent);
    },
  );

  test("a body for /raw counts once against --max-buffered", async () => {
    expect((await server.send("/raw", { body: "a".repeat(MIB) })).json.body_bytes).toBe(MIB);
  });

  test("a capture keeps the request as it was sent", async () => {
    const bin = await Bin.create(server);
    const target = `/b/${bin.id}/../x`;
    await server.raw(
      `PUT ${target} HTTP/1.1\r\nhOST: h\r\nTransfer-Encoding: chunked\r\n\r\n1\r\na\r\n0\r\nSum: 9\r\n\r\n`,
    );
    expect((await bin.call("/requests")).json.requests).toMatchObject([
      {
        target,
        version: "HTTP/1.1",
        header_lines: [
          ["hOST", "h"],
          ["Transfer-Encoding", "chunked"],
        ],
        trailers: [["Sum", "9"]],
        warnings: [{ code: "dot_segment" }],
        body_text: "a",
      },
    ]);
  });

  test.each([
    ["Both Content-Length", { ...CHUNKED, "Content-Length": "1" }, ""],
    ["not a number", { "Content-Length": "x" }, ""],
    ["not hexadecimal", CHUNKED, "zz\r\n"],
    ["not hexadecimal", CHUNKED, `${chunked("a".repeat(600_000)).slice(0, -5)}zz\r\n`],
  ])("a refusal for its framing is counted on the bin: %s (%#)", async (cause, headers, body) => {
    const bin = await Bin.create(server);
    const { status, json } = await server.raw(server.head("POST", `/b/${bin.id}`, headers) + body);
    expect([status, json.error]).toEqual([400, expect.stringContaining(cause)]);
    expect((await bin.call("/requests")).json).toMatchObject({
      requests: [],
      refused: { count: 1, last: { status: 400, cause: json.error } },
    });
  });

  test.each([["\x16\x03\x01\x02\x00", "This is a TLS handshake, but PORT speaks plain HTTP: use http://"]])(
    "a refusal names the right port: %#",
    async (sent, message) => {
      expect((await server.raw(sent)).json.error).toBe(message.replace("PORT", "this port"));
      expect((await (await server.wire()).raw(sent)).json.error).toBe(
        message.replace("PORT", "the wire port"),
      );
    },
  );
});

eachCommand("the wire engine", ({ serve }) => {
  test("/raw on a native engine names the flag", async () => {
    const { status, json } = await (await serve(["--engine", "native"])).send("/raw/a");
    expect([status, json.error]).toEqual([501, expect.stringContaining("--engine wire")]);
  });

  test("over TLS and under a prefix, /raw is exact and a capture hides the token", async () => {
    const [{ cert, key }, token] = [selfSigned(), "s3cret-t0ken-of-this-test"];
    const folder = scratch({ cert, key });
    const tls = ["--tls-cert", `${folder}/cert`, "--tls-key", `${folder}/key`];
    const server = await serve([
      "--engine",
      "wire",
      "--prefix",
      "/v1.0",
      "--token",
      token,
      "--bin",
      "hooks:key-of-the-test-bin",
      ...tls,
    ]);
    server.ca = cert;
    server.url = `${new URL(server.url).origin}/v1.0`;
    const headers = { "X-Wirebin-Token": token };
    const sent = server.head("POST", "/raw", { ...headers, ...CHUNKED }) + chunked("a".repeat(300_000));
    expect(atob((await server.raw(sent)).json.raw_base64)).toBe(sent);

    const head = server.head("POST", `/b/hooks/${token}?wirebin_token=${token}`, {
      ...headers,
      ...CHUNKED,
      [token]: "1",
    });
    await server.raw(`${head}0\r\nSum: ${token}\r\n\r\n`);
    const { json, text } = await new Bin(server, { id: "hooks", key: "key-of-the-test-bin" }).call(
      "/requests",
      { headers },
    );
    expect(json.requests).toMatchObject([
      {
        target: "/v1.0/b/hooks/[token]?wirebin_token=[token]",
        header_lines: expect.arrayContaining([
          ["X-Wirebin-Token", "[token]"],
          ["[token]", "1"],
        ]),
        trailers: [["Sum", "[token]"]],
      },
    ]);
    await server.program.logLine("/bins/hooks");
    expect(text + server.program.stdout).not.toContain(token);
  });

  test("a reader that stalls is cut off", async () => {
    const server = await serve(["--engine", "wire", "--read-timeout", "100ms", "--max-bytes", "64MiB"]);
    const connection = open(server, server.head("GET", `/bytes/${64 * MIB}`));
    connection.socket.pause();
    await server.program.logLine("/bytes");
    // A stop waits for this connection, so the exit shows that it is gone.
    server.program.child.kill("SIGTERM");
    expect(await server.program.exited).toBe(0);
    expect(server.program.stderr).not.toContain("cutting off");
    connection.socket.resume();
    expect((await connection.answer()).bytes.length).toBeLessThan(64 * MIB);
  });

  test("a stop closes idle and lingering connections, and finishes a busy one", async () => {
    const server = await serve(["--engine", "wire"]);
    const idle = open(server, server.head("GET", "/health"));
    const lingering = open(server, "\0");
    lingering.socket.allowHalfOpen = true;
    const busy = open(server, server.head("POST", "/echo", EXPECT));
    await Promise.all([idle.answer(), lingering.answer(), busy.answer()]);
    server.program.child.kill("SIGTERM");
    await idle.closed;
    expect(await busy.write("hi").answer()).toMatchObject({
      headers: { connection: "close" },
      json: { body_text: "hi" },
    });
    expect(await server.program.exited).toBe(0);
    expect(server.program.stderr).not.toContain("cutting off");
  });
});
