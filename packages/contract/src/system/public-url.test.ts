import { expect, test } from "vitest";
import { nginx } from "../support/peers.ts";
import { freePort } from "../support/ports.ts";
import { sampled } from "../support/suite.ts";

sampled.eachCommand("under a path of nginx", ({ serve }) => {
  test("bin URLs and redirects lead back through it", async () => {
    const [server, port] = [await serve(["--trust-proxy", "127.0.0.1"]), await freePort()];
    const headers =
      "proxy_set_header X-Forwarded-Host $http_host; proxy_set_header X-Forwarded-Prefix /debug;";
    const proxy = await nginx(
      `server { listen 127.0.0.1:${port}; location /debug/ { proxy_pass ${server.url}/; ${headers} } }`,
      port,
    );
    const root = `${proxy.url}/debug`;
    const bin = await (await fetch(`${root}/bins`, { method: "POST" })).json();
    expect([bin.url, await (await fetch(bin.url)).json()]).toEqual([`${root}/b/${bin.id}`, { id: 1 }]);
    for (const path of ["/redirect/2", "/absolute-redirect/2", "/status/302"]) {
      expect(await fetch(root + path)).toMatchObject({ status: 200, url: `${root}/get` });
    }
  });
});
