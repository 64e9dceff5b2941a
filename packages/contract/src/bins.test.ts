import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { binTests } from "./shared/bins.ts";
import { Bin } from "./support/bin.ts";
import { freePort } from "./support/ports.ts";
import { eachServer, sampled } from "./support/suite.ts";

binTests("bins in memory", async () => []);

eachServer("bins with the default settings", [], (server) => {
  test("a preflight is captured and succeeds, whatever the reply", async () => {
    const bin = await Bin.create(server, { reply: { status: 500 } });
    const answer = await bin.hit("", {
      method: "OPTIONS",
      headers: { Origin: "o", "Access-Control-Request-Method": "PUT" },
    });
    expect([answer.status, answer.headers["access-control-allow-methods"], await bin.ids()]).toEqual([
      204,
      "PUT",
      [1],
    ]);
  });

  test("the page is embedded, small, strict, and linked from the index", async () => {
    const { bytes, headers } = await server.send("/ui");
    expect(gzipSync(bytes).length).toBeLessThan(100_000);
    expect(headers["content-security-policy"]).toMatch(/^default-src 'none'; script-src 'sha256-[^ ]+';/);
    expect((await server.send("/", { headers: { Accept: "text/html" } })).text).toContain('href="./ui"');
  });
});

sampled.eachCommand("--store", ({ serve, run }) => {
  test("a database that is not a number is refused", async () => {
    for (const path of ["/abc", "/1x", "/-1", "/1/2", "?db=x"]) {
      const { stderr } = await run(["--store", `redis://127.0.0.1:${await freePort()}${path}`]);
      expect(stderr).toContain("--store: expected memory, or a URL");
    }
  });

  test("without its Redis the server starts, and only bin calls get a 503", async () => {
    const server = await serve(["--store", `redis://:s3cret@127.0.0.1:${await freePort()}`]);
    expect([(await server.send("/b/any")).status, (await server.send("/echo")).status]).toEqual([503, 200]);
    await server.program.announced(/^wirebin \d.*\nwirebin: (Redis is away)/);
    expect(server.program.stderr).not.toContain("s3cret");
  });
});
