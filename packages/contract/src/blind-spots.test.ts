import { readFileSync } from "node:fs";
import { connect } from "node:http2";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { eachServer } from "./support/suite.ts";
import { ROOT } from "./targets.ts";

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

eachServer("blind spots", [], (server) => {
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

  test("an HTTP/2 body without a length is shown, or HTTP/2 is refused", async () => {
    const session = connect(server.url).on("error", () => {});
    const stream = session.request({ ":method": "POST", ":path": `${server.prefix}/echo` }).end("hi");
    const shown = await text(stream).catch(() => "");
    session.destroy();
    expect(shown).toMatch(/^$|"body_text":"hi"/);
  });

  test("thousands of headers are all shown, or refused", async () => {
    const { status, text } = await server.send("/echo", { headers: { a: Array(2500).fill("1"), z: "last" } });
    expect(status !== 200 || text.includes('"z":"last"')).toBe(true);
  });

  test("the docs table has the declaration", async () => {
    const { runtime, blind_spots } = (await server.send("/")).json;
    const rows = readFileSync(`${ROOT}docs/runtimes.md`, "utf8")
      .split("\n")
      .map((line) => line.split("|").map((cell) => cell.trim()));
    const column = rows
      .find((row) => row[1] === "blind spot")
      .findIndex((cell) => cell.toLowerCase() === runtime);
    const documented = rows
      .filter((row) => /^`\w+`$/.test(row[1]) && row[column])
      .map((row) => [row[1].slice(1, -1), row[column]]);
    expect(Object.fromEntries(documented)).toEqual(blind_spots);
  });
});
