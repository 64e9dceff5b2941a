import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { selfSigned } from "./support/certificate.ts";
import { Client } from "./support/client.ts";
import { expectedOf, targetsNamed } from "./support/expected.ts";
import { scratch } from "./support/peers.ts";
import { eachCommand, eachServer, launcher } from "./support/suite.ts";
import { serveTls } from "./support/tls.ts";

const { cert, key } = selfSigned();
const CHUNKED = "POST /echo HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: chunked\r\n\r\n";
const UNKNOWN_METHOD = "BAN /echo HTTP/1.1\r\nHost: a\r\n\r\n";

const refusal = (status, cause) => ({
  status,
  headers: { "content-type": "application/json", connection: "close" },
  json: { error: expect.stringMatching(new RegExp(`${cause}.*--engine wire`)) },
});

eachServer("the native engine", ["--read-timeout", "1", "--max-body", "1024"], (server, target) => {
  test("pipelined requests all get their replies, in order", async () => {
    const paths = ["/echo/1", "/echo/2", "/echo/3"];
    const connection = server.connect().write(paths.map((path) => server.head("GET", path)).join(""));
    for (const path of paths) expect((await connection.answer()).json.path).toBe(path);
    connection.close();
  });

  // Only Node lets us answer for its parser.
  if (expectedOf(target).pair === "node")
    describe("what the parser refuses", () => {
      test.for([
        [400, "BAN /echo", UNKNOWN_METHOD],
        [400, "/echo/é", "GET /echo/\xc3\xa9 HTTP/1.1\r\n\r\n"],
        [400, "A b: 1", "GET /echo HTTP/1.1\r\nA b: 1\r\n\r\n"],
        [400, "Content-Length", "POST /echo HTTP/1.1\r\nContent-Length: 1\r\nContent-Length: 2\r\n\r\n"],
        [400, "HTTP/2", "PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n"],
        [400, "chunk size.*zz", `${CHUNKED}1\r\na\r\nzz\r\n`],
        [400, "chunk size", `${CHUNKED.replace("/echo", "/upload")}zz\r\n`],
        [408, "--read-timeout", "GET /echo HTTP/1.1\r\nA"],
        [413, "chunk extensions", `${CHUNKED}1;${"a".repeat(20_000)}\r\n`],
        [431, "65536 bytes", `GET /echo HTTP/1.1\r\nA: ${"a".repeat(1_000_000)}\r\n\r\n`],
      ])("gets a %i that names %s, and is closed", async ([status, cause, request]) => {
        const connection = server.connect().write(request);
        expect(await connection.answer()).toMatchObject(refusal(status, cause));
        await connection.closed;
        expect(connection.unread.length).toBe(0);
      });

      test.for(["GET /echo HTTP/1.1\r\nA", `${CHUNKED}5\r\na`])("%j ends early", async (request) => {
        const connection = server.connect();
        connection.socket.end(request);
        expect(await connection.answer()).toMatchObject(refusal(400, "stopped sending"));
      });

      test.for([
        ["BAN", UNKNOWN_METHOD],
        ["chunk size", `${CHUNKED}zz\r\n`],
      ])("%s is answered after the replies before it", async ([cause, request]) => {
        const earlier = server.head("GET", "/drip?numbytes=3&duration=0.1") + server.head("GET", "/delay/20");
        const connection = server.connect().write(earlier + request);
        expect((await connection.answer()).text).toBe("***");
        expect((await connection.answer()).json).toEqual({ delayed_ms: 20 });
        expect(await connection.answer()).toMatchObject(refusal(400, cause));
      });

      test("a request that has its reply gets no second one", async () => {
        const connection = server.connect().write(CHUNKED.replace("/echo", "/status/201"));
        expect((await connection.answer()).status).toBe(201);
        await connection.write("zz\r\n").closed;
        expect(connection.unread.length).toBe(0);
      });

      test("a body is logged", async () => {
        await server.raw(`${CHUNKED.replace("/echo", "/echo/bad-chunk")}zz\r\n`);
        expect(await server.program.logLine("/echo/bad-chunk")).toContain(" 400 ");
      });

      test("is answered under TLS too", async () => {
        const folder = scratch({ cert, key });
        const secure = await launcher(target).serve([
          "--tls-cert",
          `${folder}/cert`,
          "--tls-key",
          `${folder}/key`,
        ]);
        secure.ca = cert;
        expect(await secure.raw(UNKNOWN_METHOD)).toMatchObject(refusal(400, "BAN"));
        const withoutTls = new Client(secure.url.replace("https:", "http:"));
        expect((await withoutTls.send("/echo")).status).toBe(0);
      });
    });

  test("a client that pauses in a refused upload, and reads only at its end, gets the refusal", async () => {
    const half = "a".repeat(5_000_000);
    const connection = server.connect();
    const send = (text) => new Promise((resolve) => connection.socket.pause().write(text, resolve));
    await send(server.head("POST", "/echo", { "Content-Length": `${2 * half.length}` }) + half);
    await sleep(400);
    expect(await send(half)).toBeFalsy();
    connection.socket.resume();
    expect((await connection.answer()).status).toBe(413);
    connection.close();
  });
});

// Deno's own server may drop the reply to a client that has half-closed.
eachCommand(
  "a client that half-closes with its request",
  ({ serve }) => {
    test.for(["plain", "TLS"])("gets its reply, over %s", async (kind) => {
      const server = kind === "plain" ? await serve() : await serveTls(serve);
      const connection = server.connect();
      await connection.write("GET /echo HTTP/1.1\r\nHost: a\r\n\r\n").answer();
      // A server that is stopped finds the request and the end together.
      server.program.child.kill("SIGSTOP");
      await new Promise((sent) =>
        connection.socket.end("POST /echo HTTP/1.1\r\nHost: a\r\nContent-Length: 2\r\n\r\nhi", sent),
      );
      server.program.child.kill("SIGCONT");
      expect((await connection.answer()).json.body_text).toBe("hi");
    });
  },
  targetsNamed("bun", "node", "bun-wire", "node-wire", "deno-wire"),
);
