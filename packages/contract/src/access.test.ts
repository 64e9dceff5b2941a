import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { Bin } from "./support/bin.ts";
import { selfSigned } from "./support/certificate.ts";
import { multipart } from "./support/client.ts";
import { scratch } from "./support/peers.ts";
import { eachServer, sampled } from "./support/suite.ts";
import { openSocket } from "./support/websocket.ts";

const TOKEN = "T0k/en+s3cret";
const headers = { "X-Wirebin-Token": TOKEN };
const query = `?wirebin_token=${encodeURIComponent(TOKEN)}`;

eachServer(
  "--token",
  ["--token", TOKEN, "--wire-port=0", "--metrics", "--bin=ci:k", "--log-echo"],
  (server) => {
    test("every route but the two for probes, and the page that asks for it, needs it", async () => {
      const { endpoints } = (await server.send("/", { headers })).json;
      const open = [];
      for (const { methods, path } of [...endpoints, { methods: ["GET"], path: "/nope" }]) {
        const sent = { method: methods[0].replace("ANY", "GET"), headers: { "X-Wirebin-Token": "wrong" } };
        if ((await server.send(path.replace(/:\w+|\*/g, "1"), sent)).status !== 401) open.push(path);
      }
      expect(open.sort()).toEqual(["/health", "/ready", "/ui"]);
    });

    test("so do WebSocket and the wire port, and Authorization stays free", async () => {
      await expect(openSocket(server, "/ws")).rejects.toThrow("401");
      await openSocket(server, `/ws${query}`);
      const wire = await server.wire();
      expect([(await wire.send("/")).status, (await wire.send(`/?wirebin_token=${TOKEN}`)).status]).toEqual([
        401, 200,
      ]);
      expect(
        (await server.send("/bearer", { headers: { ...headers, Authorization: "Bearer mine" } })).json.token,
      ).toBe("mine");
    });

    test("a browser is asked for it by a page, and a library that accepts HTML gets the error", async () => {
      const typeFor = async (headers) => {
        const refusal = await server.send("/echo", { headers: { Accept: "text/html, */*", ...headers } });
        return [refusal.status, refusal.headers["content-type"].split(";")[0]];
      };
      expect(await typeFor({ "Upgrade-Insecure-Requests": "1" })).toEqual([401, "text/html"]);
      expect(await typeFor({})).toEqual([401, "application/json"]);
    });

    test("it shows in no log and no capture, wherever it was sent", async () => {
      const bin = new Bin(server, { id: "ci", key: "k" });
      const everywhere = {
        ...headers,
        Referer: `http://h/${query}`,
        Cookie: `t=${TOKEN}`,
        "X-Forwarded-For": TOKEN,
      };
      await bin.hit(`/${encodeURIComponent(TOKEN)}${query}`, {
        headers: everywhere,
        type: "application/json",
        body: JSON.stringify({ url: query }),
      });
      await bin.hit("/last", { ...multipart(['name="f"; filename="f"', `\0${TOKEN}`]), headers });
      const { text, json } = await bin.call("/requests", { headers });
      await server.program.logLine("/last");
      expect(
        text +
          server.program.stdout +
          atob(json.requests[1].body_base64) +
          atob(json.requests[1].files[0].content_base64),
      ).not.toContain("s3cret");
      expect(json.requests[0]).toMatchObject({
        query: { wirebin_token: "[token]" },
        warnings: [{ code: "token_redacted" }],
      });
    });

    test("nor does it show through a warning, a compressed body or UTF-16", async () => {
      const bin = new Bin(server, { id: "ci", key: "k" });
      const [type, body] = ["application/json", JSON.stringify({ t: TOKEN })];
      const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le");
      await bin.hit("/quoted", { type, body: "{}", headers: { ...headers, "Content-Encoding": TOKEN } });
      await bin.hit("/charset", { type: `${type}; charset="${TOKEN}"`, body: "{}", headers });
      await bin.hit("/gzip", {
        type,
        body: gzipSync(body),
        headers: { ...headers, "Content-Encoding": "gzip" },
      });
      await bin.hit("/wide", { type, body: utf16(body), headers });
      const { text, json } = await bin.call("/requests", { headers });
      await server.program.logLine("/wide");
      expect(text + server.program.stdout + server.program.stderr).not.toContain("s3cret");
      const [quoted, charset, gzip, wide] = json.requests.slice(-4);
      for (const { warnings } of [quoted, charset]) expect(warnings[0].message).toContain('"[token]"');
      expect([gzip.body_base64, gzip.body_decoded]).toEqual([undefined, '{"t":"[token]"}']);
      expect(gzip.warnings).toEqual([
        { code: "token_redacted", message: expect.stringContaining("left out") },
      ]);
      expect((await bin.call(`/requests/${gzip.id}/body`, { headers })).status).toBe(404);
      expect(wide.body_base64).toBe(utf16('{"t":"[token]"}').toString("base64"));
    });
  },
);

sampled.eachCommand("shared deployments", ({ serve, run }) => {
  test.each([
    [[], [200, 200, 429, 429]],
    [
      ["--trust-proxy", "127.0.0.0/8,::1"],
      [200, 200, 429, 200],
    ],
  ])("--rate-limit with %j", async (flags, expected) => {
    const server = await serve(["--rate-limit", "2/1h", ...flags]);
    const answers = [];
    for (const last of [1, 1, 1, 2])
      answers.push(await server.send("/echo", { headers: { "X-Forwarded-For": `203.0.113.${last}` } }));
    expect(answers.map(({ status }) => status)).toEqual(expected);
    expect(Number(answers[2].headers["retry-after"])).toBeGreaterThan(3000);
    expect((await server.send("/health")).status).toBe(200);
  });

  test.each([
    [[], 204],
    [["--compat", "httpbin"], 200],
  ])("--rate-limit counts each preflight once, with %j", async (flags, allowed) => {
    const server = await serve(["--rate-limit", "3/1h", ...flags]);
    const preflight = { method: "OPTIONS", headers: { "Access-Control-Request-Method": "PUT" } };
    const statuses = [];
    for (const path of ["/echo", "/status/500", "/nope", "/status/500", "/health"])
      statuses.push((await server.send(path, preflight)).status);
    expect(statuses).toEqual([200, allowed, allowed, 429, allowed]);
    const { status, headers } = await server.send("/echo");
    expect([status, headers["access-control-allow-origin"]]).toEqual([429, "*"]);
  });

  test("TLS, with WebSocket, the healthcheck and clear errors", async () => {
    const { cert, key } = selfSigned();
    const folder = scratch({ cert, key, other: selfSigned().key });
    const flags = (keyFile) => ["--tls-cert", `${folder}/cert`, "--tls-key", `${folder}/${keyFile}`];
    const server = await serve(flags("key"));
    server.ca = cert;
    expect((await server.send("/post", { body: "hi" })).json).toMatchObject({
      data: "hi",
      url: expect.stringMatching(/^https:\/\/127/),
    });
    const { socket, next } = await openSocket(server, "/ws");
    socket.send("hi");
    expect(await next()).toBe("hi");
    expect(await run(["healthcheck", ...flags("key")], { PORT: new URL(server.url).port })).toMatchObject({
      code: 0,
      stderr: "",
    });
    expect(await run(flags("other"))).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("is not the key of"),
    });
    expect((await run(flags("cert"))).stderr).toContain("expected a private key");
  });

  test("--metrics labels by route pattern, never by the sender's text", async () => {
    const server = await serve(["--metrics"]);
    for (const path of ["/status/201", "/status/201/", "/mine"]) await server.send(path, { method: "PURGE" });
    const { text } = await server.send("/metrics");
    expect(text).toContain('wirebin_requests_total{route="/status/:code",method="OTHER",status="201"} 2\n');
    expect(text).toContain('wirebin_request_duration_seconds_bucket{route="unmatched",le="+Inf"} 1\n');
    expect(text).not.toContain("mine");
    expect((await (await serve()).send("/metrics")).status).toBe(404);
  });
});
