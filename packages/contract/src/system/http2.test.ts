import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { beforeEach, expect, test } from "vitest";
import { selfSigned } from "../support/certificate.ts";
import { peer, scratch } from "../support/peers.ts";
import { freePort } from "../support/ports.ts";
import { eachCommand, eachServer } from "../support/suite.ts";
import { targets } from "../targets.ts";

const onWire = targets.filter(({ name }) => name.endsWith("-wire"));
const jsonFrom = async (command, ...args) => JSON.parse((await promisify(execFile)(command, args)).stdout);

eachServer(
  "HTTP/2 with real clients",
  ["--engine", "wire"],
  (server) => {
    beforeEach(async ({ skip }) => skip(await server.isBlindTo("cleartext_http2")));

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
  onWire,
);

eachCommand(
  "HTTP/2 with real clients",
  ({ serve }) => {
    test("curl chooses the version by ALPN", async () => {
      const folder = scratch(selfSigned());
      const { url } = await serve([
        "--engine",
        "wire",
        "--tls-cert",
        `${folder}/cert`,
        "--tls-key",
        `${folder}/key`,
      ]);
      const { blind_spots } = await jsonFrom("curl", "-sSk", "-H", "Accept: application/json", url);
      const offered = blind_spots.cleartext_http2 ? "HTTP/1.1" : "HTTP/2";
      expect((await jsonFrom("curl", "-sSk", "--http2", `${url}/raw`)).version).toBe(offered);
      expect((await jsonFrom("curl", "-sSk", "--http1.1", `${url}/raw`)).version).toBe("HTTP/1.1");
    });
  },
  onWire,
);
