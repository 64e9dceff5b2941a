import { createHash } from "node:crypto";
import { hostname } from "node:os";
import { brotliDecompressSync, gunzipSync, inflateSync } from "node:zlib";
import { ErrorSchema } from "@wirebin/core/schemas";
import { expect, test } from "vitest";
import { multipart } from "./support/client.ts";
import { eachServer, fitting, sampled } from "./support/suite.ts";

// system/httpbin.test.ts compares every route with the real httpbin. These cover where ours differ, and more.
eachServer("httpbin's endpoints", [], (server) => {
  test("proxy headers stay visible, and X-Forwarded-Proto shows in url", async () => {
    const headers = { Via: "v", "x-request-id": "r", "X-Forwarded-Proto": "https", Host: "h" };
    expect((await server.send("/get?a=%5B", { headers })).json).toMatchObject({
      url: `https://h${server.prefix}/get?a=%5B`,
      headers: { Via: "v", "X-Request-Id": "r" },
    });
  });

  test("an upload never replaces another, and numbers keep their digits", async () => {
    const { json } = await server.send(
      "/post",
      multipart(['name="f"; filename="a"', "1"], ['name="f"; filename="a"', Buffer.from([255])]),
    );
    expect(json.files).toEqual({ f: ["1", "data:application/octet-stream;base64,/w=="] });
    expect((await server.send("/post", { body: "[9007199254740993]" })).text).toContain(
      '"json":[9007199254740993]',
    );
  });

  test("a hidden or broken body is owned up to", async () => {
    const { json } = await server.send("/anything", { method: "GET", body: "hi" });
    expect(json).toMatchObject(
      (await server.isBlindTo("get_body")) ? { warnings: [{ code: "body_hidden" }] } : { data: "hi" },
    );
    expect((await server.send("/post", { type: "multipart/form-data", body: "x" })).json).toMatchObject({
      data: "x",
      warnings: [{}],
    });
  });

  test.each([
    "/redirect/0",
    "/redirect-to",
    "/redirect-to?url=/&status_code=x",
    "/base64/!",
    "/drip?duration=-1",
    "/drip?code=99",
    "/sse?count=1001",
    "/bytes/1?seed=x",
    "/status/200:0",
    "/status/200,x",
    "/unstable?failure_rate=2",
    "/cookies/set?a%20b=1",
    "/etag/a%0Ab",
    "/range/x",
    "/redirect-to?url=/%0D%0AX:1",
    "/response-headers?a=1%0D%0AX:1",
    "/response-headers?a%0Ab=1",
    "/response-headers?Content-Length=1",
  ])("%s is a 400", async (target) => {
    const { status, json } = await server.send(target);
    expect([status, fitting(ErrorSchema, json).issues.length]).toEqual([400, 1]);
  });

  test.each([
    "/response-headers?Content-Type=text/html&Content-Security-Policy=x&a=%3Cscript%3E",
    "/base64/PHNjcmlwdD4",
    "/echo?wirebin_body=x",
  ])("%s cannot run as script", async (target) => {
    expect((await server.send(target)).headers).toMatchObject({
      "content-security-policy": expect.stringMatching(/^sandbox(,|$)/),
      "x-content-type-options": "nosniff",
    });
  });

  test("a cookie's value cannot add attributes, and comes back whole", async () => {
    const { lines } = await server.send("/cookies/set?a=%C3%A9;%20Domain=x%0D%0A&b=2");
    const cookies = lines.filter(([name]) => name === "set-cookie").map(([, value]) => value.split("; "));
    expect(cookies.map((parts) => parts.slice(1))).toEqual([["Path=/"], ["Path=/"]]);
    expect((await server.send("/cookies", { headers: { Cookie: cookies[0][0] } })).json.cookies).toEqual({
      a: "é; Domain=x\r\n",
    });
  });

  test.each([
    ["gzip", gunzipSync],
    ["deflate", inflateSync],
    ["brotli", brotliDecompressSync],
  ])("/%s is encoded once", async (name, inflate) => {
    expect(
      JSON.parse(
        inflate((await server.send(`/${name}`, { headers: { "Accept-Encoding": "gzip, br" } })).bytes),
      ).method,
    ).toBe("GET");
  });

  test.each([
    ["png", /^.PNG/],
    ["jpeg", /^\xff\xd8\xff/],
    ["webp", /^RIFF....WEBP/s],
    ["svg", /^<svg/],
  ])("/image/%s", async (name, start) => {
    expect((await server.send(`/image/${name}`)).bytes.toString("latin1")).toMatch(start);
  });

  test("a seed gives the bytes that Python's generator does", async () => {
    for (const path of ["/bytes/8?seed=42", "/stream-bytes/8?seed=42&chunk_size=3"]) {
      expect([...(await server.send(path)).bytes]).toEqual([57, 12, 140, 125, 114, 71, 52, 44]);
    }
  });

  test("a weighted status", async () => {
    const seen = await Promise.all(Array.from({ length: 40 }, () => server.send("/status/201,202:1,500:0")));
    expect(new Set(seen.map(({ status }) => status))).toEqual(new Set([201, 202]));
  });

  test.each([
    ["auth", "MD5"],
    ["auth-int", "SHA-256"],
    ["auth-int", "SHA-512"],
  ])("Digest with %s and %s goes stale", async (qop, algorithm) => {
    const path = `/digest-auth/${qop}/u/p/${algorithm}/1`;
    const hash = (text) => createHash(algorithm.replace("-", "")).update(text).digest("hex");
    const [, realm, nonce] = /realm="(.*?)", nonce="(.*?)"/.exec(
      (await server.send(path)).headers["www-authenticate"],
    );
    const second = hash(`POST:${server.prefix}${path}${qop === "auth" ? "" : `:${hash("body")}`}`);
    const send = (password, Cookie) => {
      const response = hash(`${hash(`u:${realm}:${password}`)}:${nonce}:1:c:${qop}:${second}`);
      return server.send(path, {
        body: "body",
        headers: {
          Cookie,
          Authorization: `Digest username="u", nonce="${nonce}", nc=1, cnonce="c", qop=${qop}, response="${response}"`,
        },
      });
    };
    expect((await send("wrong", "stale_after=1")).status).toBe(401);
    expect(await send("p", "stale_after=1")).toMatchObject({
      status: 200,
      lines: expect.arrayContaining([["set-cookie", "stale_after=0; Path=/"]]),
    });
    expect((await send("p", "stale_after=0")).headers["www-authenticate"]).toContain("stale=TRUE");
  });

  test.each([
    ["/drip?duration=30&numbytes=2", "*"],
    ["/sse?duration=30s&count=2", '"id":0'],
    ["/jsonl?duration=30&count=2", '"id":0'],
    ["/range/52?duration=30&chunk_size=26", "xyz"],
  ])("%s sends its first piece before the second is made", async (target, piece) => {
    const connection = server.connect().write(server.head("GET", target));
    const body = () => String(connection.unread).split("\r\n\r\n")[1] ?? "";
    await expect.poll(() => body().split(piece).length, { timeout: 10_000 }).toBe(2);
    connection.close();
  });

  test("/sse, /jsonl and /unstable", async () => {
    expect((await server.send("/sse?count=2&duration=10ms")).text).toMatch(
      /^(event: ping\ndata: \{"id":[01],"timestamp":\d+\}\n\n){2}$/,
    );
    expect(
      (await server.send("/jsonl?count=3")).text
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line).id),
    ).toEqual([0, 1, 2]);
    expect([
      (await server.send("/unstable?failure_rate=0")).status,
      (await server.send("/unstable?failure_rate=1")).status,
    ]).toEqual([200, 500]);
  });

  test("/upload takes more than --max-body", async () => {
    expect((await server.send("/upload", { body: Buffer.alloc(70_000_000) })).json.bytes_received).toBe(
      70_000_000,
    );
  });
});

sampled.eachCommand("httpbin's settings", ({ serve }) => {
  test("--compat httpbin", async () => {
    const server = await serve(["--compat", "httpbin", "--max-delay", "20"]);
    const headers = { "x-a": "1", Origin: "https://o.example" };
    expect(await server.send("/headers", { headers })).toMatchObject({
      json: { headers: { "X-A": "1" } },
      headers: {
        "access-control-allow-origin": "https://o.example",
        "access-control-allow-credentials": "true",
      },
    });
    expect((await server.send("/ip")).json).toEqual({ origin: "127.0.0.1" });
    expect(await server.send("/delay/0.5")).toMatchObject({
      json: { args: {} },
      headers: { "x-wirebin-capped": "20" },
    });
    expect((await server.send("/drip?duration=999&delay=999")).headers["x-wirebin-capped"]).toBe("20");
    expect((await server.send("/hostname")).json).toEqual({ hostname: hostname() });
  });

  test("--name, links under --prefix, and no password in the log", async () => {
    const server = await serve(["--name", "blue", "--prefix", "/p"]);
    expect((await server.send("/p/hostname")).json).toEqual({ hostname: "blue" });
    for (const path of ["/redirect/2", "/cookies/set", "/status/302", "/links/2"])
      expect((await server.send(`/p${path}`)).headers.location).toMatch(/^\/p\//);
    await server.send("/p/basic-auth/u/s3cret");
    expect(await server.program.logLine("basic-auth")).not.toContain("s3cret");
  });

  test("--allow-redirects-to covers every route and header", async () => {
    const server = await serve(["--allow-redirects-to", "good.example"]);
    const routes = [
      "/redirect-to?url=",
      "/response-headers?Location=",
      "/response-headers?refresh=0;URL=",
      "/echo?wirebin_header=Location:",
    ];
    const statuses = (to) => Promise.all(routes.map(async (route) => (await server.send(route + to)).status));
    expect(await statuses("https://good.example/a")).toEqual([302, 200, 200, 200]);
    expect(await statuses("%2F%2Fbad.example")).toEqual([403, 403, 403, 403]);
    expect(
      (await server.send("/absolute-redirect/1", { headers: { Host: "bad.example" } })).headers.location,
    ).toBe("/get");
  });

  test("a stream whose client has left does not hold up a shutdown", async () => {
    const server = await serve(["--max-delay", "10m", "--shutdown-timeout", "20"]);
    const connection = server.connect().write(server.head("GET", "/sse?duration=10m&count=2"));
    await server.program.logLine("/sse");
    connection.close();
    server.program.child.kill("SIGTERM");
    expect(await server.program.exited).toBe(0);
    expect(
      server.program.stderr
        .replace(/^(.*may_differ| {2}).*\n/gm, "")
        .trim()
        .split("\n"),
    ).toHaveLength(1);
  });
});
