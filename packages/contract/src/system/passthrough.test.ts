import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { targetsNamed } from "../support/expected.ts";
import { peer, scratch } from "../support/peers.ts";
import { freePort } from "../support/ports.ts";
import { eachCommand } from "../support/suite.ts";
import { serveTls } from "../support/tls.ts";

const curl = async (...args) => JSON.parse((await promisify(execFile)("curl", ["-sSk", ...args])).stdout);

eachCommand(
  "TLS passed through",
  ({ serve }) => {
    test("by curl --haproxy-protocol", async () => {
      const { url } = await serveTls(serve);
      expect(await curl("--haproxy-protocol", `${url}/connection`)).toMatchObject({
        proxy_protocol: { version: 1, source_ip: "127.0.0.1" },
      });
    });

    test.each([
      ["send-proxy", 1],
      ["send-proxy-v2", 2],
    ])("by HAProxy with %s, whose health checks cause no notice", async (option, version) => {
      const server = await serveTls(serve);
      const port = await freePort();
      const timeouts = ["connect", "client", "server"].map((name) => `  timeout ${name} 30s\n`).join("");
      const backend = `server wire ${new URL(server.url).host} ${option} check inter 20ms`;
      const config = `listen front\n  mode tcp\n${timeouts}  timeout check 30s\n  bind 127.0.0.1:${port}\n  ${backend}\n`;
      await peer("haproxy", ["-db", "-f", `${scratch({ "h.cfg": config })}/h.cfg`], port);
      for (const [flag, http_version] of [
        ["--http1.1", "HTTP/1.1"],
        ["--http2", "HTTP/2"],
      ])
        expect(await curl(flag, `https://127.0.0.1:${port}/connection`)).toMatchObject({
          http_version,
          proxy_protocol: { version, destination_port: port },
        });
      expect(server.program.stderr).not.toContain("handshake");
    });
  },
  targetsNamed("node-wire", "bun-wire"),
);
