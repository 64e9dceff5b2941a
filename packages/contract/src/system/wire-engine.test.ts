import { expect, onTestFinished, test } from "vitest";
import { chunked } from "../support/client.ts";
import { nginx, peer, scratch } from "../support/peers.ts";
import { freePort } from "../support/ports.ts";
import { eachServer } from "../support/suite.ts";

/** Each starts a proxy that keeps its connections to the upstream open. */
const PROXIES = {
  nginx: (upstream, port) =>
    nginx(
      `upstream wirebin { server ${upstream}; keepalive 1; }
      server { listen 127.0.0.1:${port}; location / {
        proxy_pass http://wirebin; proxy_http_version 1.1; proxy_set_header Connection "";
        proxy_next_upstream off; client_body_buffer_size 1m; } }`,
      port,
    ),
  HAProxy(upstream, port) {
    const timeouts = ["connect", "client", "server"].map((name) => `  timeout ${name} 30s\n`).join("");
    const config = `global\n  nbthread 1\nlisten front\n  mode http\n  http-reuse always\n  retries 0\n${timeouts}  bind 127.0.0.1:${port}\n  server wirebin ${upstream}\n`;
    return peer("haproxy", ["-db", "-f", `${scratch({ "h.cfg": config })}/h.cfg`], port);
  },
};

eachServer("the wire engine behind a proxy", ["--engine", "wire"], (server) => {
  test.each(Object.keys(PROXIES))(
    "%s carries every kind of exchange on one upstream connection",
    async (name) => {
      const proxy = await PROXIES[name](new URL(server.url).host, await freePort());
      const connection = proxy.connect();
      onTestFinished(() => connection.close());
      const send = (method, path, headers, body = "") =>
        connection.write(proxy.head(method, path, headers) + body).answer(method);
      const large = "a".repeat(300_000);

      const { id } = (await send("GET", "/raw")).json.connection;
      expect((await send("GET", "/echo", { "Content-Length": "2" }, "hi")).json.body_text).toBe("hi");
      expect(
        (await send("POST", "/echo", { "Transfer-Encoding": "chunked" }, chunked(large, "b"))).json.body_text,
      ).toBe(`${large}b`);
      expect((await send("HEAD", "/bytes/1000")).headers["content-length"]).toBe("1000");
      expect((await send("GET", "/status/204")).status).toBe(204);
      expect((await send("GET", "/stream/3")).text.trim().split("\n")).toHaveLength(3);
      expect((await send("POST", "/delay/50", { "Content-Length": "6" }, "unread")).json).toEqual({
        delayed_ms: 50,
      });
      expect((await send("GET", "/bytes/1000000")).bytes).toHaveLength(1_000_000);
      expect((await send("GET", "/raw")).json.connection).toEqual({ id, request: 9 });
    },
  );
});
