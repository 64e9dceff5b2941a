import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { nginx } from "../support/peers.ts";
import { freePort } from "../support/ports.ts";
import { eachServer } from "../support/suite.ts";
import { ROOT } from "../targets.ts";

eachServer("behind the compose example's nginx", [], (server) => {
  test("/ip and /headers show what it forwards", async () => {
    const port = await freePort();
    const config = readFileSync(`${ROOT}docs/examples/compose/nginx.conf`, "utf8")
      .replace("wirebin:8000", new URL(server.url).host)
      .replace("listen 8080", `listen 127.0.0.1:${port}`);
    const proxy = await nginx(config, port);
    expect((await proxy.send("/ip", { headers: { "X-Forwarded-For": "203.0.113.7" } })).json).toMatchObject({
      ip: "203.0.113.7",
      forwarded_for: ["203.0.113.7", "127.0.0.1"],
    });
    expect((await proxy.send("/headers")).json.headers).toEqual({
      host: `127.0.0.1:${port}`,
      "x-forwarded-for": "127.0.0.1",
      "x-forwarded-proto": "http",
      "x-real-ip": "127.0.0.1",
    });
  });
});
