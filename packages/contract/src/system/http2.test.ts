import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { chromium } from "playwright-core";
import { expect, onTestFinished, test } from "vitest";
import { selfSigned } from "../support/certificate.ts";
import { http2Targets } from "../support/http2.ts";
import { nginx, peer, scratch } from "../support/peers.ts";
import { freePort } from "../support/ports.ts";
import { eachCommand, eachServer } from "../support/suite.ts";
import { targets } from "../targets.ts";

const onWire = targets.filter(({ name }) => name.endsWith("-wire"));
const outputOf = async (command, ...args) =>
  (await promisify(execFile)(command, args, { timeout: 20_000 })).stdout;
const jsonFrom = async (command, ...args) => JSON.parse(await outputOf(command, ...args));
const largeFile = () => `${scratch({ body: "a".repeat(500_000) })}/body`;

function tlsFlags() {
  const folder = scratch(selfSigned());
  return ["--engine", "wire", "--tls-cert", `${folder}/cert`, "--tls-key", `${folder}/key`];
}

eachServer(
  "HTTP/2 with real clients",
  ["--engine", "wire"],
  (server) => {
    test("curl, by prior knowledge", async () => {
      const report = await jsonFrom(
        "curl",
        "-sS",
        "--http2-prior-knowledge",
        "-d",
        "hi",
        `${server.url}/raw`,
      );
      expect(report).toMatchObject({ version: "HTTP/2", body_text: "hi" });
    });

    test("nghttp, with a trailer", async () => {
      const file = `${scratch({ body: "hi" })}/body`;
      const report = await jsonFrom("nghttp", "-d", file, "--trailer", "sum: 7", `${server.url}/raw`);
      expect(report).toMatchObject({ version: "HTTP/2", body_text: "hi", trailers: [["sum", "7"]] });
    });

    test("curl, with a blank after a value", async () => {
      const flags = ["-sS", "--http2-prior-knowledge", "-H", "Authorization: Bearer x "];
      const report = await jsonFrom("curl", ...flags, `${server.url}/raw`);
      expect(report.header_lines).toContainEqual(["authorization", "Bearer x "]);
    });

    test("nghttp, without a header table", async () => {
      const output = await outputOf("nghttp", "-c", "0", `${server.url}/echo/1`, `${server.url}/echo/2`);
      expect(output.match(/"path":"[^"]+"/g)).toEqual(['"path":"/echo/1"', '"path":"/echo/2"']);
    });

    test("h2load, with 100 uploads at once that their replies overtake", async () => {
      const output = await outputOf(
        "h2load",
        "-n400",
        "-c1",
        "-m100",
        "-d",
        largeFile(),
        `${server.url}/status/200`,
      );
      expect(output).toContain("400 succeeded, 0 failed");
    });

    test("nginx with grpc_pass and keepalive", async () => {
      const port = await freePort();
      const proxy = await nginx(
        `upstream wirebin { server ${new URL(server.url).host}; keepalive 1; }
         server { listen 127.0.0.1:${port}; location / { grpc_pass grpc://wirebin; } }`,
        port,
      );
      for (const request of [1, 2, 3])
        expect((await proxy.send("/raw")).json.connection.request).toBe(request);
    });

    test("HAProxy with proto h2, after a PROXY header", async () => {
      const port = await freePort();
      const timeouts = ["connect", "client", "server"].map((name) => `  timeout ${name} 30s\n`).join("");
      const upstream = `server wirebin ${new URL(server.url).host} proto h2 send-proxy-v2`;
      const config = `global\n  nbthread 1\nlisten front\n  mode http\n${timeouts}  bind 127.0.0.1:${port}\n  ${upstream}\n`;
      const proxy = await peer("haproxy", ["-db", "-f", `${scratch({ "h.cfg": config })}/h.cfg`], port);
      const body = "a".repeat(300_000);
      const { json } = await proxy.send("/raw", { method: "POST", body });
      expect(json).toMatchObject({ version: "HTTP/2", body_text: body, proxy_protocol: { version: 2 } });
    });
  },
  http2Targets,
);

eachCommand(
  "HTTP/2 over TLS with real clients",
  ({ serve }) => {
    test("curl finishes an upload that outlasts its reply, and the read timeout", async () => {
      const { url } = await serve([...tlsFlags(), "--read-timeout", "1s"]);
      const flags = [
        "-sSk",
        "-o",
        "/dev/null",
        "-w",
        "%{http_code} %{size_upload}",
        "--data-binary",
        `@${largeFile()}`,
      ];
      const upload = (path, ...more) => outputOf("curl", ...flags, ...more, url + path);
      const outputs = await Promise.all(
        ["/delay/100", "/status/200"].flatMap((path) => [upload(path), upload(path, "--limit-rate", "200k")]),
      );
      expect(outputs).toEqual(Array(4).fill("200 500000"));
    });

    test("Chromium aborts 100 fetches, and the next 100 succeed", async () => {
      const { url } = await serve(tlsFlags());
      const browser = await chromium.launch({
        executablePath: (await outputOf("sh", "-c", "command -v chromium")).trim(),
        args: ["--disable-background-networking", "--disable-component-update"],
      });
      onTestFinished(() => browser.close());
      const page = await browser.newPage({ ignoreHTTPSErrors: true });
      await page.goto(`${url}/health`);
      const statuses = await page.evaluate(async () => {
        const hundred = (path, signal) =>
          Promise.all(Array.from({ length: 100 }, () => fetch(path, { signal, cache: "no-store" })));
        const slow = new AbortController();
        await hundred("/drip?duration=9&delay=0", slow.signal);
        slow.abort();
        return (await hundred("/delay/100")).map(({ status }) => status);
      });
      expect(statuses).toEqual(Array(100).fill(200));
    });
  },
  http2Targets,
);

eachCommand(
  "HTTP/2 with real clients",
  ({ serve }, target) => {
    test("curl chooses the version by ALPN", async () => {
      const { url } = await serve(tlsFlags());
      const offered = http2Targets.includes(target) ? "HTTP/2" : "HTTP/1.1";
      expect((await jsonFrom("curl", "-sSk", "--http2", `${url}/raw`)).version).toBe(offered);
      expect((await jsonFrom("curl", "-sSk", "--http1.1", `${url}/raw`)).version).toBe("HTTP/1.1");
    });
  },
  onWire,
);
