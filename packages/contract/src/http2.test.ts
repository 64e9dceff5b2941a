import { once } from "node:events";
import { constants } from "node:http2";
import { connect } from "node:net";
import { json } from "node:stream/consumers";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { http2Session, http2Targets, outcomeOf } from "./support/http2.ts";
import { eachCommand, eachServer } from "./support/suite.ts";

const FLAGS = [
  "--engine",
  "wire",
  "--wire-port",
  "0",
  "--read-timeout",
  "1s",
  "--max-body",
  "2000000",
  "--max-delay",
  "500ms",
];
const ping = (session) => new Promise((resolve) => session.ping(resolve));

eachServer(
  "HTTP/2",
  FLAGS,
  (server, target) => {
    const open = (path, headers = {}, options = {}) =>
      http2Session(server.url).request({ ":path": path, ...headers }, options);
    const post = (path, headers = {}, options = {}) => open(path, { ":method": "POST", ...headers }, options);

    test("/raw has the pseudo-headers, repeats, a GET's body and trailers", async () => {
      const stream = open(
        "/raw/a/../b?q",
        { "x-a": ["1", "caf\xe9"] },
        { endStream: false, waitForTrailers: true },
      );
      stream.on("wantTrailers", () => stream.sendTrailers({ sum: "7" })).end("hi");
      const report = await json(stream);
      expect(report).toMatchObject({
        version: "HTTP/2",
        target: "/raw/a/../b?q",
        body_text: "hi",
        headers: { host: new URL(server.url).host },
        trailers: [["sum", "7"]],
        connection: { request: 1 },
        warnings: [{ code: "raw_bytes_hidden" }],
      });
      expect(report.header_lines).toContainEqual([":method", "GET"]);
      expect(report.header_lines.slice(4)).toEqual([
        ["x-a", "1"],
        ["x-a", "café"],
      ]);
    });

    test("/raw as text has the lines and the body", async () => {
      const { bytes } = await outcomeOf(post("/raw", { accept: "text/plain" }).end("hi"));
      expect(String(bytes)).toMatch(/^(:\w+: \S+\r\n){4}accept: text\/plain\r\n\r\nhi$/);
    });

    test("it may follow a PROXY header", async () => {
      const socket = connect(Number(new URL(server.url).port), "127.0.0.1");
      await new Promise((resolve) => socket.write("PROXY TCP4 192.0.2.1 192.0.2.2 1 2\r\n", resolve));
      const session = http2Session(server.url, { createConnection: () => socket });
      expect(await json(session.request({ ":path": "/raw" }))).toMatchObject({
        proxy_protocol: { source_ip: "192.0.2.1" },
      });
    });

    test("the wire port still refuses it", async () => {
      const answer = await (await server.wire()).raw("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n");
      expect(answer.json.error).toBe("This is an HTTP/2 preface, but the wire port speaks HTTP/1.x");
    });

    test("large bodies pass both ways, and one past the limit gets a 413", async () => {
      const large = "a".repeat(1_000_000);
      expect((await json(post("/echo").end(large))).body_text).toBe(large);
      expect((await outcomeOf(post("/echo").end(large.repeat(3)))).status).toBe(413);
    });

    test.each([
      ["GET", "/status/204", 204, undefined],
      ["GET", "/status/200", 200, expect.any(String)],
      ["HEAD", "/bytes/10", 200, "10"],
      ["GET", "/stream/3", 200, undefined],
      ["GET", "/response-headers?etag=a&etag=b", 200, expect.any(String)],
      ["GET", "/ws", 426, expect.any(String)],
    ])("%s %s is a complete %i", async (method, path, status, length) => {
      const outcome = await outcomeOf(open(path, { ":method": method }));
      expect([outcome.status, outcome.headers["content-length"], outcome.code]).toEqual([status, length, 0]);
    });

    test.each([
      ["reset", "INTERNAL_ERROR"],
      ["close", "INTERNAL_ERROR"],
      ["hang", "INTERNAL_ERROR"],
      ["truncate", "PROTOCOL_ERROR"],
      ["cut-chunk", "INTERNAL_ERROR"],
    ])("the fault %s ends its stream with %s, and spares the connection", async (fault, code) => {
      const session = http2Session(server.url);
      expect((await outcomeOf(session.request({ ":path": `/fault/${fault}` }))).code).toBe(
        constants[`NGHTTP2_${code}`],
      );
      expect((await outcomeOf(session.request({ ":path": "/health" }))).status).toBe(200);
    });

    test("bad-gzip is a whole reply that cannot be unpacked, and a fault of the connection is a 501", async () => {
      const { headers, bytes, code } = await outcomeOf(open("/fault/bad-gzip"));
      expect([headers["content-encoding"], code]).toEqual(["gzip", 0]);
      expect(() => gunzipSync(bytes)).toThrow();
      expect((await outcomeOf(open("/fault/garbage"))).status).toBe(501);
    });

    test.each(["etag", "content-type", "age", "x-any"])(
      "a reply has its trailers, with %s repeated",
      async (name) => {
        const session = http2Session(server.url);
        const repeats = target.isNode20 && name !== "x-any" ? [name, "1, 2"] : [name, "1", name, "2"];
        // Twice, since the second is decoded with the header table that the first has left.
        for (let round = 0; round < 2; round++) {
          const stream = session.request({ ":path": `/trailers?a=1&${name}=1&${name}=2` }).resume();
          expect((await once(stream, "trailers"))[2]).toEqual(["a", "1", ...repeats]);
        }
      },
    );

    test("a reply's values lose the outer blanks for which a client would drop them", async () => {
      expect((await outcomeOf(open("/response-headers?a=%20x%20"))).headers.a).toBe("x");
      expect((await outcomeOf(open("/trailers?a=%20x%20"))).trailers).toMatchObject({ a: "x" });
    });

    test.each([0, 100])("a client's header table may have %i bytes", async (headerTableSize) => {
      const session = http2Session(server.url, { settings: { headerTableSize } });
      await once(session, "localSettings");
      for (const path of ["/status/204", "/trailers?a=1", "/trailers?a=1", "/echo"]) {
        const { headers, code } = await outcomeOf(session.request({ ":path": path }));
        expect([headers["access-control-allow-origin"], code]).toEqual(["*", 0]);
      }
    });

    test("100 Continue comes when the body is wanted", async () => {
      const stream = post("/echo", { expect: "100-continue" });
      await once(stream, "continue");
      expect((await json(stream.end("hi"))).body_text).toBe("hi");
    });

    test("a stalled body gets a 408, and an unread reply is reset", async () => {
      const [stalled, unread] = [post("/echo"), open("/bytes/1000000")];
      stalled.write("a");
      const wasReset = once(unread, "error");
      expect((await once(stalled, "response"))[0][":status"]).toBe(408);
      await wasReset;
      expect(unread.rstCode).toBe(constants.NGHTTP2_INTERNAL_ERROR);
    });

    test("a body that its client resets does not count as complete", async () => {
      const session = http2Session(server.url);
      const stream = session.request({ ":method": "POST", ":path": "/echo/cut" }).on("error", () => {});
      await new Promise((resolve) => stream.write("half", resolve));
      await ping(session);
      stream.destroy(new Error("gone"));
      expect(await server.program.logLine("/echo/cut")).toContain(" 499 ");
    });

    test("a body that is not read holds the sender back", async () => {
      const stream = post("/delay/200").on("error", () => {});
      let sent = 0;
      const sendOn = () => stream.write(Buffer.alloc(65536), (error) => !error && ++sent < 200 && sendOn());
      sendOn();
      await once(stream, "response");
      expect(sent).toBeLessThan(50);
    });

    test("the limits are announced, and a head past its limit is not served", async () => {
      const session = http2Session(server.url);
      const many = (count) => ({ ":path": "/echo", a: Array(count).fill("b".repeat(68)) });
      expect((await outcomeOf(session.request(many(300)))).status).toBe(200);
      expect(session.remoteSettings).toMatchObject({ maxConcurrentStreams: 100, maxHeaderListSize: 65536 });
      const outcome = await outcomeOf(session.request(many(660)));
      expect([outcome.status, outcome.code]).toEqual([undefined, constants.NGHTTP2_ENHANCE_YOUR_CALM]);
    });

    test("too many resets end the connection", async () => {
      const session = http2Session(server.url);
      const goaway = once(session, "goaway");
      await once(session, "remoteSettings");
      for (let round = 0; round < 18 && !session.closed && !session.destroyed; round++) {
        const streams = Array.from({ length: 50 }, () =>
          session.request({ ":path": "/delay/500" }).on("error", () => {}),
        );
        await ping(session);
        for (const stream of streams) stream.close(constants.NGHTTP2_CANCEL);
      }
      expect((await goaway)[0]).toBe(constants.NGHTTP2_ENHANCE_YOUR_CALM);
    });
  },
  http2Targets,
);

eachCommand(
  "HTTP/2",
  ({ serve }) => {
    test("a stop sends GOAWAY, and finishes what is in flight", async () => {
      const server = await serve(["--engine", "wire"]);
      const session = http2Session(server.url);
      const slow = outcomeOf(session.request({ ":path": "/drip?duration=0.5&numbytes=5&delay=0" }));
      await outcomeOf(session.request({ ":path": "/health" }));
      const goaway = once(session, "goaway");
      server.program.child.kill("SIGTERM");
      expect((await goaway)[0]).toBe(constants.NGHTTP2_NO_ERROR);
      expect(await slow).toMatchObject({ status: 200, code: 0, bytes: { length: 5 } });
      expect(await server.program.exited).toBe(0);
    });
  },
  http2Targets,
);
