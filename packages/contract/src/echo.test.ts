import { createHash, randomBytes } from "node:crypto";
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import { EchoSchema } from "@wirebin/core/schemas";
import { expect, test } from "vitest";
import { chunked, multipart } from "./support/client.ts";
import { eachServer, fitting } from "./support/suite.ts";

const JSON_TYPE = "application/json";
const FORM_TYPE = "application/x-www-form-urlencoded";

eachServer("the echo", [], (server) => {
  const echo = async (sent = {}, target = "/echo") => {
    const answer = await server.send(target, sent);
    expect(answer.status).toBe(200);
    return fitting(EchoSchema, answer.json);
  };
  const codes = ({ warnings = [] }) => warnings.map(({ code }) => code);

  test("a JSON request, whole", async () => {
    const headers = { Cookie: "a=1; b=x%20y; a=2", Zed: "last" };
    const { may_differ: _testedWithBlindSpots, ...shown } = await echo(
      { type: JSON_TYPE, body: '{"hello": "world"}', headers },
      "/echo/a%2Fb?x=1&x=2&y=%C3%A9+z",
    );
    expect(shown).toEqual({
      method: "POST",
      path: `${server.prefix}/echo/a%2Fb`,
      query_string: "x=1&x=2&y=%C3%A9+z",
      query: { x: ["1", "2"], y: "é z" },
      headers: {
        "content-length": "18",
        "content-type": JSON_TYPE,
        cookie: headers.Cookie,
        host: new URL(server.url).host,
        zed: "last",
      },
      cookies: { a: ["1", "2"], b: "x%20y" },
      client_ip: shown.peer_ip,
      peer_ip: expect.stringMatching(/^[\d.]+$|^[\da-f:]+$/),
      timestamp: expect.stringMatching(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$/),
      body_bytes: 18,
      body_text: '{"hello": "world"}',
      body_json: { hello: "world" },
    });
    expect(Object.keys(shown.headers)).toEqual(Object.keys(shown.headers).sort());
  });

  test.each([
    ["X-A", ["1", "2"], "1, 2"],
    ["Authorization", ["Bearer a", "Bearer b"], "Bearer a, Bearer b"],
    ["User-Agent", ["a", "b"], "a, b"],
    ["Content-Type", ["a/a", "b/b"], "a/a, b/b"],
    ["Cookie", ["a=1", "b=2"], "a=1; b=2"],
    ["Set-Cookie", ["a=1", "b=2"], "a=1, b=2"],
    ["a_b", "1", "1"],
    ["a.b", "1", "1"],
    ["constructor", "1", "1"],
    ["__proto__", "1", "1"],
    ["Via", "1.1 edge", "1.1 edge"],
    ["X-Request-Id", "r-1", "r-1"],
    ["X-Empty", "", ""],
    ["X-Utf8", "caf\xc3\xa9", "café"],
    ["X-Latin1", "caf\xe9", "café"],
  ])("header %s: %j", async (name, sent, expected) => {
    const { headers } = await echo({ headers: { [name]: sent } });
    expect(Object.entries(headers)).toContainEqual([name.toLowerCase(), expected]);
  });

  test.each([
    ["a=%5B", { a: "[" }, []],
    ["a[b]=1&flag&=v&c=%&d=a=b", { "a[b]": "1", flag: "", "": "v", c: "%", d: "a=b" }, []],
    ["a=%FF", { a: "ÿ" }, ["query_not_utf8"]],
  ])("query %s", async (sent, query, warnings) => {
    const shown = await echo({}, `/echo?${sent}`);
    expect([shown.query_string, shown.query, codes(shown)]).toEqual([sent, query, warnings]);
  });

  test.each(["PURGE", "QUERY", "PUT", "PATCH", "DELETE", "OPTIONS"])(
    "method %s, with a body",
    async (method) => {
      expect(await echo({ method, body: "hi" })).toMatchObject({ method, body_text: "hi" });
    },
  );

  test.each(["/echo/", "/echo//a//", "/echo/%zz/%FF", "/echo/a;b=c"])("path %s", async (path) => {
    expect((await echo({}, path)).path).toBe(server.prefix + path);
  });

  test("HTTP/1.0 without Host", async () => {
    const { json } = await server.raw(`GET ${server.prefix}/echo/some/health?b=1 HTTP/1.0\r\n\r\n`);
    expect([json.path, json.query, json.headers]).toEqual([
      `${server.prefix}/echo/some/health`,
      { b: "1" },
      {},
    ]);
  });

  test.each(["a", "a b/c", "a/health?x", "A.example:80", ""])(
    "Host %j does not leak into the path",
    async (Host) => {
      expect(await echo({ headers: { Host } }, "/echo/x?q")).toMatchObject({
        path: `${server.prefix}/echo/x`,
        query_string: "q",
        headers: { host: Host },
      });
    },
  );

  test("an absolute target is routed by its path", async () => {
    const { json } = await server.raw(
      `GET http://other${server.prefix}/echo?a=1 HTTP/1.1\r\nHost: h\r\n\r\n`,
    );
    expect([json.path, json.query]).toEqual([`${server.prefix}/echo`, { a: "1" }]);
  });

  test("an empty body has neither key", async () => {
    const shown = await echo({ body: "", type: JSON_TYPE });
    expect(Object.keys(shown).filter((key) => /^body|warnings/.test(key))).toEqual(["body_bytes"]);
    expect(shown.body_bytes).toBe(0);
  });

  test("a chunked body", async () => {
    const { json } = await server.raw(
      server.head("POST", "/echo", { "Transfer-Encoding": "chunked" }) + chunked("ab", "cde"),
    );
    expect(json).toMatchObject({ body_bytes: 5, body_text: "abcde" });
  });

  test("trailers are shown, or owned up to", async () => {
    const head = server.head("POST", "/echo", { "Transfer-Encoding": "chunked", Trailer: "X-Sum" });
    const { json } = await server.raw(`${head}2\r\nab\r\n0\r\nX-Sum: 1\r\n\r\n`);
    expect([json.body_text, json.trailers, codes(json)]).toEqual(
      (await server.isExact()) ? ["ab", [["X-Sum", "1"]], []] : ["ab", undefined, ["trailers_hidden"]],
    );
  });

  test("Expect: 100-continue", async () => {
    const connection = server
      .connect()
      .write(server.head("POST", "/echo", { Expect: "100-continue", "Content-Length": "2" }));
    expect((await connection.answer()).status).toBe(100);
    expect((await connection.write("hi").answer()).json.body_text).toBe("hi");
    connection.close();
  });

  test("an offer of h2c is served as plain HTTP", async () => {
    const headers = {
      Connection: "Upgrade, HTTP2-Settings",
      Upgrade: "h2c",
      "HTTP2-Settings": "AAMAAABkAAQAAP__",
    };
    expect(await echo({ headers, body: "hi" })).toMatchObject({
      body_text: "hi",
      headers: { upgrade: "h2c" },
    });
  });

  test.each([["ff00"], ["6100"], ["1b5b306d"], ["7f"], ["c285"], ["eda080"]])(
    "bytes %s come back as Base64",
    async (hex) => {
      const shown = await echo({ body: Buffer.from(hex, "hex") });
      expect(Buffer.from(shown.body_base64, "base64").toString("hex")).toBe(hex);
      expect(shown).not.toHaveProperty("body_text");
    },
  );

  test("12 MiB come back whole", async () => {
    const body = randomBytes(12 * 1024 * 1024);
    const digest = (bytes) => createHash("sha256").update(bytes).digest("hex");
    expect(digest(Buffer.from((await echo({ body })).body_base64, "base64"))).toBe(digest(body));
  });

  test("numbers keep their digits, compact or indented", async () => {
    const sent = { type: JSON_TYPE, body: '{"n":9007199254740993, "f":1.10}' };
    expect((await server.send("/echo", sent)).text).toContain('"body_json":{"n":9007199254740993,"f":1.10}');
    const { text } = await server.send("/echo", { ...sent, headers: { Accept: "text/html,*/*" } });
    expect(text).toContain('  "body_json": {\n    "n": 9007199254740993,\n    "f": 1.10\n  }');
  });

  const text = '{"a":"é"}';
  test.each([
    ["a charset parameter", "application/json; charset=utf-8", text, {}],
    ["a +json type", "Application/Vnd.Api+JSON", text, {}],
    ["Latin-1", 'application/json;charset="ISO-8859-1"', Buffer.from(text, "latin1"), {}],
    ["a UTF-8 mark", JSON_TYPE, `\ufeff${text}`, {}],
    ["a UTF-16 mark", JSON_TYPE, Buffer.from(`\ufeff${text}`, "utf16le"), {}],
    ["UTF-16BE", "application/json; charset=utf-16be", Buffer.from(text, "utf16le").swap16(), {}],
    ["gzip", JSON_TYPE, gzipSync(text), { "Content-Encoding": "gzip" }],
    ["deflate", JSON_TYPE, deflateSync(text), { "Content-Encoding": "deflate" }],
    ["bare deflate", JSON_TYPE, deflateRawSync(text), { "Content-Encoding": "deflate" }],
    ["gzip, then br", JSON_TYPE, brotliCompressSync(gzipSync(text)), { "Content-Encoding": "gzip, br" }],
  ])("JSON with %s", async (_name, type, body, headers) => {
    const shown = await echo({ type, body, headers });
    expect([shown.body_json, codes(shown)]).toEqual([{ a: "é" }, []]);
    expect(Buffer.from(shown.body_text ?? Buffer.from(shown.body_base64, "base64"))).toEqual(
      Buffer.from(body),
    );
  });

  test.each([
    ["invalid_json", { type: JSON_TYPE, body: "x" }],
    ["invalid_text", { type: JSON_TYPE, body: Buffer.from('"\xe9"', "latin1") }],
    ["unknown_charset", { type: `${JSON_TYPE}; charset=klingon`, body: "1" }],
    ["invalid_encoding", { type: JSON_TYPE, body: "{}", headers: { "Content-Encoding": "gzip" } }],
    [
      "invalid_encoding",
      { type: JSON_TYPE, body: gzipSync(text).subarray(0, 15), headers: { "Content-Encoding": "gzip" } },
    ],
    ["unknown_encoding", { type: JSON_TYPE, body: "{}", headers: { "Content-Encoding": "compress" } }],
    ["invalid_multipart", { type: "multipart/form-data; boundary=cut", body: "--cut\r\nno end" }],
    ["invalid_multipart", { type: "multipart/form-data", body: "x" }],
  ])("a body that does not decode is shown raw, with %s", async (code, sent) => {
    const shown = await echo(sent);
    expect([codes(shown), shown.body_bytes]).toEqual([[code], sent.body.length]);
    expect([shown.body_json, shown.form]).toEqual([undefined, undefined]);
  });

  test("a form on DELETE", async () => {
    const { form } = await echo({ method: "DELETE", type: FORM_TYPE, body: "a=1&a=2&b=x+%C3%A9" });
    expect(form).toEqual({ a: ["1", "2"], b: "x é" });
  });

  test("a form in Windows-1252", async () => {
    expect((await echo({ type: `${FORM_TYPE}; charset=windows-1252`, body: "a=%80%E9" })).form).toEqual({
      a: "€é",
    });
  });

  test("two files under one field name", async () => {
    const { form, files } = await echo(
      multipart(
        ['name="note"', "é"],
        ['name="blank"', ""],
        ['name="f"; filename="C:\\a; é.txt"\r\nContent-Type: text/plain', "one"],
        [`name="f"; filename*=UTF-8''b%C3%A9.bin`, Buffer.from([0xff, 0])],
      ),
    );
    expect(form).toEqual({ note: "é", blank: "" });
    expect(files).toEqual([
      { field: "f", filename: "C:\\a; é.txt", content_type: "text/plain", size: 3, content_text: "one" },
      { field: "f", filename: "bé.bin", content_type: null, size: 2, content_base64: "/wA=" },
    ]);
  });

  test("output is one line, and is not compressed unasked", async () => {
    const answer = await server.send("/echo", {
      headers: { "Accept-Encoding": "gzip, br" },
      body: "a".repeat(5000),
    });
    expect(answer.headers["content-encoding"]).toBeUndefined();
    expect(answer.text.trimEnd()).not.toContain("\n");
  });
});
