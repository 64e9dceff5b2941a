import { cpSync } from "node:fs";
import { join } from "node:path";
import { brotliDecompressSync, gunzipSync, inflateSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { scratch } from "./support/peers.ts";
import { Program } from "./support/program.ts";
import { launcher } from "./support/suite.ts";
import { openSocket } from "./support/websocket.ts";
import { checkoutRuntimes, ROOT, testsCheckout } from "./targets.ts";

const INFLATE = { gzip: gunzipSync, deflate: inflateSync, br: brotliDecompressSync, identity: String };

// These import the checkout's own package, so they say nothing about another target.
describe.each(checkoutRuntimes)("a kit program [%s]", (name, runtime) => {
  const program = (file) => launcher({ name, command: `${runtime} tests/${file}` });

  test.each(["native", "wire"])("sends the platform's types on the %s engine", async (engine) => {
    const server = await program("kit-replies.mjs").serve(["--engine", engine]);
    const answers = await Promise.all(["/text", "/file", "/view"].map((path) => server.send(path)));
    expect(answers.map(({ text, headers }) => [text, headers["content-type"].split(";")[0]])).toEqual([
      ["hé", "text/plain"],
      ["a,b", "text/csv"],
      ["bc", "application/octet-stream"],
    ]);

    for (const query of Object.keys(INFLATE).flatMap((each) => [`coding=${each}`, `coding=${each}&copy=1`])) {
      const { status, headers, lines, bytes } = await server.send(`/proxy?${query}`);
      const text = String(INFLATE[headers["content-encoding"] ?? "identity"](bytes));
      const cookies = lines.filter(([field]) => field === "set-cookie").map(([, value]) => value);
      expect([query, status, text, cookies]).toEqual([query, 203, "hello", ["a=1", "b=2"]]);
    }

    const stream = await fetch(`${server.url}/endless`);
    const reader = stream.body.getReader();
    expect(Buffer.from((await reader.read()).value).toString()).toMatch(/^tick/);
    await reader.cancel();
    await server.program.announced(/(cancelled)/);

    await expect(openSocket(server, "/refused")).rejects.toThrow("401");
    await expect(openSocket(server, "/moved")).rejects.toThrow("410");

    expect((await server.send("/map")).status).toBe(500);
    expect((await server.send("/headers")).status).toBe(500);
    await server.program.announced(/(the Map at all would lose its contents)/);
    await server.send("/throw?text=a%0Awirebin:%20forged");
    await server.program.announced(
      /\n(wirebin: Error: a\\u000awirebin: forged)\n( +at .*\n)+ {2}caused by Error: deep\n +at /,
    );
  });

  test("for the first release works as it did, and is told what has moved", async () => {
    const server = await program("kit-released.mjs").serve();
    const order = { headers: { "x-user": "u" }, type: "application/json", body: '{"item":"tea"}' };
    expect((await server.send("/shops/s/orders", order)).json).toEqual({
      shop: "s",
      item: "tea",
      attempt: 2,
      at: 5000,
    });
    const echo = await server.send("/echo", { type: "text/plain", body: "darn".repeat(100_000) });
    expect(echo.json.body_text === "d__n".repeat(100_000)).toBe(true);
    await server.send("/shops/s/reset/s3cret");
    await server.stop();
    expect(server.program.stdout).toContain("GET /shops/:shop/reset/:key 200");
    expect(server.program.stdout).not.toContain("s3cret");
    expect(server.program.stderr.split("\n").filter((line) => /option|policy/.test(line))).toEqual([
      'wirebin: serve(): unknown option "description"; settings come from flags and variables',
      'wirebin: endpoint /orders: unknown option "kind"',
      'wirebin: endpoint /orders: unknown option "roles"',
      "wirebin: endpoint /reset/:key: meta.cors has no effect on the server: set policy.cors",
    ]);
  });

  test("hears of its unknown options, however it is run", async () => {
    const { code, stderr } = await program("kit-options.mjs").run([]);
    expect([code, stderr.match(/(?<=unknown option "for )\w+/g)], stderr).toEqual([
      0,
      ["createApp", "start", "fetch", "elysia"],
    ]);
  });
});

if (testsCheckout)
  test("a kit program compiles with its declarations", async () => {
    const project = scratch({ "package.json": '{"type":"module"}' });
    // A copy, since through a link the compiler could name any type by a relative path.
    for (const path of ["package.json", "packages/release/dist/types"])
      cpSync(join(ROOT, path), join(project, "node_modules/wirebin", path), { recursive: true });
    cpSync(join(ROOT, "tests/kit-types.ts"), join(project, "user.ts"));
    const options = ["--ignoreConfig", "--strict", "--declaration", "--skipLibCheck", "--module", "nodenext"];
    const tsc = new Program("node_modules/.bin/tsc", [...options, join(project, "user.ts")]);
    expect({ code: await tsc.exited, errors: tsc.stdout }).toEqual({ code: 0, errors: "" });
  });
