import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { nginx, peer, scratch } from "../support/peers.ts";
import { freePort } from "../support/ports.ts";
import { eachServer } from "../support/suite.ts";

eachServer("the wire port and real peers", ["--wire-port", "0"], (server) => {
  const address = async () => new URL((await server.wire()).url).host;

  test("curl reuses its connection, and sends a body on GET", async () => {
    const url = `http://${await address()}/a/../b`;
    const { stdout } = await promisify(execFile)("curl", [
      "-sS",
      "--path-as-is",
      "-XGET",
      "-d",
      "hi",
      "-H",
      "x-Odd: 1",
      url,
      url,
    ]);
    const second = JSON.parse(stdout.split("\n")[1]);
    expect(second).toMatchObject({ target: "/a/../b", body_text: "hi", connection: { request: 2 } });
    expect(second.header_lines).toContainEqual(["x-Odd", "1"]);
  });

  test("it shows what nginx changes", async () => {
    const port = await freePort();
    const proxy = await nginx(
      `server { listen 127.0.0.1:${port}; location / { proxy_pass http://${await address()}/; proxy_http_version 1.0; } }`,
      port,
    );
    const { json } = await proxy.send("/a/../b", { headers: { under_score: "1", "X-Kept": ["1", "2"] } });
    expect([json.version, json.target, json.headers.under_score, json.headers["x-kept"]]).toEqual([
      "HTTP/1.0",
      "/b",
      undefined,
      "1, 2",
    ]);
  });

  test.each([
    ["send-proxy", 1],
    ["send-proxy-v2", 2],
  ])("HAProxy with %s", async (option, version) => {
    const port = await freePort();
    const timeouts = ["connect", "client", "server"].map((name) => `  timeout ${name} 30s\n`).join("");
    const config = `listen front\n  mode http\n${timeouts}  bind 127.0.0.1:${port}\n  server wire ${await address()} ${option}\n`;
    const proxy = await peer("haproxy", ["-db", "-f", `${scratch({ "h.cfg": config })}/h.cfg`], port);
    const connection = proxy.connect().write(proxy.head("GET", "/x"));
    const { json } = await connection.answer();
    expect(json.proxy_protocol).toMatchObject({
      version,
      protocol: "TCP4",
      source_ip: "127.0.0.1",
      source_port: connection.socket.localPort,
      destination_port: port,
    });
    expect(atob(json.raw_base64)).toMatch(/^GET \/x HTTP\/1.1\r\n/);
    connection.close();
  });
});
