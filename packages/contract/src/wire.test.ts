import { WireEchoSchema } from "@wirebin/core/schemas";
import { expect, test } from "vitest";
import { until } from "./support/program.ts";
import { eachServer, fitting, sampled } from "./support/suite.ts";

const rawOf = ({ json }) => Buffer.from(json.raw_base64, "base64").toString("latin1");
const POST = "POST / HTTP/1.1\r\nHost: h\r\n";

eachServer("the wire port", ["--wire-port", "0", "--max-body", "20MiB"], (server) => {
  const connect = async (text) => (await server.wire()).connect().write(text);
  const send = async (text) => (await server.wire()).raw(text);

  test("shows what other servers rewrite or refuse", async () => {
    const sent =
      'BAN /a/../\xc3\xa9?q="x" HTTP/1.1\r\nX-a: 1\r\nHOST: h\nx-A : 2\r\n 3\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nab\r\n1\r\nc\r\n0\r\nSum: 9\r\n\r\n';
    const answer = await send(sent);
    expect(fitting(WireEchoSchema, answer.json)).toMatchObject({
      method: "BAN",
      target: '/a/../é?q="x"',
      path: "/a/../é",
      query: { q: '"x"' },
      version: "HTTP/1.1",
      headers: { "x-a": "1, 2 3" },
      header_lines: [
        ["X-a", "1"],
        ["HOST", "h"],
        ["x-A", "2 3"],
        ["Transfer-Encoding", "chunked"],
      ],
      trailers: [["Sum", "9"]],
      chunks: [2, 1],
      body_text: "abc",
      peer_ip: "127.0.0.1",
    });
    expect(answer.json.warnings.map(({ code }) => code)).toEqual([
      "dot_segment",
      "non_ascii_target",
      "invalid_target",
      "bare_lf",
      "space_before_colon",
      "folded_line",
    ]);
    expect(rawOf(answer)).toBe(sent);
  });

  test("a body on GET is shown like any other, however large", async () => {
    const body = JSON.stringify("a".repeat(5_000_000));
    const { json } = await (await server.wire()).send("/", { method: "GET", type: "application/json", body });
    expect([json.body_bytes, json.body_json.length]).toEqual([5_000_002, 5_000_000]);
  });

  test("a large reply reaches a client that reads late", async () => {
    const connection = await connect(`${POST}Content-Length: 5000000\r\n\r\n${"a".repeat(5_000_000)}`);
    connection.socket.pause();
    setTimeout(() => connection.socket.resume(), 500);
    expect((await connection.answer()).json.body_text).toHaveLength(5_000_000);
    connection.close();
  });

  test("Accept: text/plain gives just the request", async () => {
    const head = `${POST}Accept: text/plain\r\nContent-Length: 5\r\n\r\n`;
    expect((await send(`${head}\x00\xff\\\ra`)).text).toBe(`${head}\\x00\\xff\\\\\\x0da`);
  });

  test("keep-alive, pipelining and HEAD, also after a half-close", async () => {
    const connection = await connect(
      ["GET /1", "HEAD /2", "GET /3"].map((start) => `${start} HTTP/1.1\r\nHost: h\r\n\r\n`).join(""),
    );
    connection.socket.end();
    const [first, head, third] = [
      await connection.answer(),
      await connection.answer("HEAD"),
      await connection.answer(),
    ];
    expect(Number(head.headers["content-length"])).toBeGreaterThan(0);
    expect(third.json).toMatchObject({
      path: "/3",
      connection: { id: first.json.connection.id, request: 3 },
    });
    await connection.closed;
    expect((await send(`${POST}\r\n`)).json.connection).toEqual({
      id: first.json.connection.id + 1,
      request: 1,
    });
  });

  test("Expect: 100-continue", async () => {
    const connection = await connect(
      `${POST}Expect: 100-continue\r\nContent-Length: 2\r\nConnection: close\r\n\r\n`,
    );
    expect((await connection.answer()).status).toBe(100);
    expect((await connection.write("hi").answer()).json.body_text).toBe("hi");
    await connection.closed;
  });

  test.each([
    [400, `${POST}Content-Length: 1\r\nTransfer-Encoding: chunked\r\n\r\n`],
    [400, `${POST}Transfer-Encoding: chunked\r\n\r\nzz\r\n`],
    [400, "\0garbage"],
    [413, `${POST}Content-Length: 99999999\r\n\r\n`],
    [431, `${POST}A: ${"a".repeat(300_000)}`],
  ])("a refusal, %i, has the bytes so far and closes: %#", async (status, sent) => {
    const connection = await connect(sent);
    const answer = await connection.answer();
    expect(answer).toMatchObject({ status, json: { error: expect.any(String), offset: expect.any(Number) } });
    expect(rawOf(answer).slice(0, 262_144)).toBe(sent.slice(0, 262_144));
    await connection.closed;
  });

  test.each([
    ["TLS handshake", "\x16\x03\x01\x02\x00"],
    ["HTTP/2 preface", "PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n"],
  ])("the log names a %s", async (name, sent) => {
    await send(sent);
    expect(await server.program.logLine(name)).toContain(" 400 ");
  });

  test("a PROXY line is shown on every request of its connection", async () => {
    const connection = await connect(`PROXY TCP4 203.0.113.1 203.0.113.2 5 80\r\n${POST}\r\n${POST}\r\n`);
    await connection.answer();
    expect((await connection.answer()).json.proxy_protocol).toMatchObject({
      version: 1,
      source_ip: "203.0.113.1",
      destination_port: 80,
    });
    connection.close();
  });

  test("what CORS reflects cannot add a line", async () => {
    const answer = await send(
      "OPTIONS / HTTP/1.1\r\nOrigin: o\r\nAccess-Control-Request-Method: A\rSet-Cookie: a\r\n\r\n",
    );
    expect(answer.headers["access-control-allow-methods"]).toBe("A Set-Cookie: a");
  });
});

sampled.eachCommand("the wire port", ({ serve }) => {
  test("a stalled request gets a 408 that says what is awaited", async () => {
    const wire = await (await serve(["--wire-port", "0", "--read-timeout", "300ms"])).wire();
    const answer = await wire.raw(`${POST}Content-Length: 40\r\n\r\n123456789012`);
    expect([answer.status, answer.json.error]).toEqual([408, expect.stringContaining("12 of 40 body bytes")]);
  });

  test("a shutdown finishes its request in flight, and closes its idle connection", async () => {
    const server = await serve(["--wire-port", "0"]);
    const wire = await server.wire();
    const idle = wire.connect();
    const busy = wire.connect().write(`${POST}Expect: 100-continue\r\nContent-Length: 2\r\n\r\n`);
    await busy.answer();
    server.program.child.kill("SIGTERM");
    await idle.closed;
    await until(async () => !(await wire.accepts()), "the port to close");
    expect((await busy.write("hi").answer()).json.body_text).toBe("hi");
    expect([await server.program.exited, server.program.stdout]).toEqual([
      0,
      expect.stringContaining("POST / 200"),
    ]);
  });
});
