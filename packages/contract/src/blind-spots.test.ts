import { readFileSync } from "node:fs";
import { connect } from "node:http2";
import { json } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { expectedOf } from "./support/expected.ts";
import { eachServer } from "./support/suite.ts";
import { ROOT } from "./targets.ts";

const HTTP2_PREFACE = "PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n";
const manyHeaders = Object.fromEntries(Array.from({ length: 300 }, (_, index) => [`x-${index}`, "1"]));

// Each probe says whether the request was shown faithfully.
const PROBES = {
  get_body: async (server) =>
    (await server.send("/echo", { method: "GET", body: "hi" })).json.body_text === "hi",
  trace_body: async (server) =>
    (await server.send("/echo", { method: "TRACE", body: "hi" })).json.body_text === "hi",
  normalized_target: async (server) => (await server.send("/echo/a/../b")).json.path.endsWith("/echo/a/../b"),
  quoted_query: async (server) =>
    (await server.send('/echo?q="x"')).text.includes('"query_string":"q=\\"x\\""'),
  dropped_fragment: async (server) => (await server.send("/echo/a#b")).json.path.endsWith("/echo/a#b"),
  non_ascii_target: async (server) => (await server.send("/echo/\xc3\xa9")).text.includes('/echo/é"'),
  unknown_method: async (server) => (await server.send("/echo", { method: "BAN" })).text.includes('"BAN"'),
  empty_repeated_header: async (server) =>
    (await server.send("/echo", { headers: { A: ["", "x"] } })).json.headers.a === ", x",
  many_headers: async (server) =>
    (await server.send("/echo", { headers: manyHeaders })).text.includes('"x-299"'),
  added_reply_headers: async (server) => !(await server.send("/echo")).headers.vary,
  streamed_length: async (server) => "content-length" in (await server.send("/drip?duration=0.05")).headers,
  joined_reply_headers: async (server) =>
    (await server.send("/response-headers?a=1&a=2")).lines.filter(([name]) => name === "a").length === 2,
  closes_after_trailers: async (server) => {
    const connection = server
      .connect()
      .write(
        `${server.head("POST", "/echo", { "Transfer-Encoding": "chunked" })}1\r\na\r\n0\r\nT: 1\r\n\r\n`,
      );
    await connection.answer();
    const { status } = await connection.write(server.head("GET", "/health")).answer();
    connection.close();
    return status === 200;
  },
  large_head: async (server) =>
    (await server.send("/echo", { headers: { A: "a".repeat(20_000) } })).status === 200,
};

eachServer("blind spots", [], (server, target) => {
  const pinned = expectedOf(target);

  test("they are the ones expected of this runtime and engine, and so are its codings and faults", async () => {
    const { blind_spots, content_encodings } = (await server.send("/")).json;
    expect(Object.keys(blind_spots).sort()).toEqual(pinned.blindSpots.toSorted());
    expect(content_encodings).toEqual(["gzip", "deflate", "br", ...(pinned.hasZstd ? ["zstd"] : [])]);
    const statusFor = async (fault) => (await server.send(`/flaky/pinned?fail=0&fault=${fault}`)).status;
    const statuses = { all: [200, 200], "all but reset": [200, 501], none: [501, 501] };
    expect([await statusFor("close"), await statusFor("reset")]).toEqual(statuses[pinned.faults]);
  });

  test.each(Object.entries(PROBES))("%s is declared if, and only if, it is one", async (spot, isFaithful) => {
    expect(await isFaithful(server)).toBe(!(await server.isBlindTo(spot)));
  });

  test.each([
    ["GET", "get_body"],
    ["TRACE", "trace_body"],
  ])("a body on %s is shown, or is null with a warning: never 0", async (method, spot) => {
    const hidden = { body_bytes: null, warnings: [{ code: "body_hidden" }] };
    const expected = (await server.isBlindTo(spot)) ? hidden : { body_bytes: 2 };
    expect((await server.send("/echo", { method, body: "hi" })).json).toMatchObject(expected);
    const head = server.head(method, "/echo", { "Transfer-Encoding": "chunked" });
    expect((await server.raw(`${head}2\r\nhi\r\n0\r\n\r\n`)).json).toMatchObject(expected);
  });

  test("HTTP/2 shows a body without a length, unless it is declared to get a 400", async () => {
    if (await server.isBlindTo("cleartext_http2")) {
      expect((await server.raw(HTTP2_PREFACE)).status).toBe(400);
      return;
    }
    const session = connect(server.url);
    onTestFinished(() => session.destroy());
    const stream = session.request({ ":method": "POST", ":path": `${server.prefix}/echo` }).end("hi");
    expect(await json(stream)).toMatchObject({ body_bytes: 2, body_text: "hi" });
  });

  test("may_differ lists just the fields that a declared blind spot changes without a trace", async () => {
    const { blind_spots: spots } = (await server.send("/")).json;
    const listed = async (target) => (await server.send(target, { body: "hi" })).json.may_differ;
    const expected = (endOfTarget) => {
      const fields = [
        ...(spots.normalized_target ? ["path", "query_string"] : spots.dropped_fragment ? [endOfTarget] : []),
        ...(spots.empty_repeated_header ? ["headers"] : []),
      ];
      return fields.length > 0 ? fields : undefined;
    };
    expect(await listed("/echo")).toEqual(expected("path"));
    expect(await listed("/echo?a=1")).toEqual(expected("query_string"));
  });

  if (!pinned.blindSpots.includes("cleartext_http2"))
    test("a GET's body that HTTP/2 does not announce is shown, or is listed in may_differ", async () => {
      const isHidden = await server.isBlindTo("get_body");
      const session = connect(server.url);
      onTestFinished(() => session.destroy());
      const stream = session.request({ ":path": `${server.prefix}/echo` }, { endStream: false }).end("hi");
      expect(await json(stream)).toMatchObject(
        isHidden ? { may_differ: expect.arrayContaining(["body_bytes"]) } : { body_bytes: 2 },
      );
      const overHttp1 = await server.send("/echo", { headers: { Connection: "close" } });
      expect(overHttp1.json.may_differ ?? []).not.toContain("body_bytes");
    });

  test("thousands of headers are all shown, unless they are declared to get a 431", async () => {
    const answer = await server.send("/echo", { headers: { a: Array(2500).fill("1"), z: "last" } });
    if (await server.isBlindTo("many_headers")) expect(answer.status).toBe(431);
    else expect(answer.json.headers).toMatchObject({ a: Array(2500).fill("1").join(", "), z: "last" });
  });

  test.each([
    ["quoted_query", '/echo?q="x"', {}],
    ["non_ascii_target", "/echo/\xc3\xa9", {}],
    ["normalized_target", "/echo/a/../b", {}],
    ["unknown_method", "/echo", { method: "BAN" }],
    ["many_headers", "/echo", { headers: manyHeaders }],
    ["large_head", "/echo", { headers: { A: "a".repeat(20_000) } }],
  ])("%s gets the status that is declared", async (spot, target, sent) => {
    const declared = (await server.send("/")).json.blind_spots[spot] ?? "";
    const status = declared.includes("closes the connection")
      ? 0
      : (/gets? a (\d{3})/.exec(declared)?.[1] ?? 200);
    expect((await server.send(target, sent)).status).toBe(Number(status));
  });

  test.each(["/stream/2", "/stream-bytes/10", "/sse?count=1"])("HEAD %s claims no length", async (path) => {
    const connection = server.connect();
    const head = await connection.write(server.head("HEAD", path)).answer("HEAD");
    const next = await connection.write(server.head("GET", "/health")).answer();
    connection.close();
    expect([head.status, head.headers["content-length"], next.status]).toEqual([200, undefined, 200]);
  });

  test("HEAD keeps the length of a stream that knows it", async () => {
    const { headers } = await server.send("/drip?numbytes=7", { method: "HEAD" });
    expect(headers["content-length"]).toBe("7");
  });

  test("the docs table has the declaration", async () => {
    const { runtime, engine, blind_spots } = (await server.send("/")).json;
    const manual = readFileSync(`${ROOT}docs/reference/runtimes.md`, "utf8");
    const [ofNative, ofWire] = manual.split("## Gaps of the wire engine");
    const rows = ofNative.split("\n").map((line) => line.split("|").map((cell) => cell.trim()));
    const column = rows
      .find((row) => row[1] === "blind spot")
      .findIndex((cell) => cell.toLowerCase() === runtime);
    const documented = rows
      .filter((row) => /^`\w+`$/.test(row[1]) && row[column])
      .map((row) => [row[1].slice(1, -1), row[column]]);
    if (engine === "native") expect(blind_spots).toEqual(Object.fromEntries(documented));
    else expect(Object.keys(blind_spots).filter((spot) => !ofWire.includes(`\`${spot}\``))).toEqual([]);
  });
});
