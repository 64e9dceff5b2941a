// How the bins page shows one request, and two compared. With SCREENSHOTS set to a folder, it saves what it sees.
import { execSync } from "node:child_process";
import { gzipSync } from "node:zlib";
import axe from "axe-core";
import { chromium } from "playwright-core";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { Bin } from "../support/bin.ts";
import { multipart } from "../support/client.ts";
import { eachCommand } from "../support/suite.ts";
import { targets } from "../targets.ts";

const browser = await chromium.launch({
  executablePath: String(execSync("command -v chromium")).trim(),
  args: ["--disable-background-networking", "--disable-component-update"],
});
afterAll(() => browser.close());

async function openBin(server, settings) {
  const bin = await Bin.create(server, settings);
  const context = await browser.newContext({ permissions: ["clipboard-read", "clipboard-write"] });
  onTestFinished(() => context.close());
  const page = await context.newPage();
  await page.goto(bin.made.page);
  const article = page.getByRole("article");
  let count = 0;
  const shown = () => page.getByRole("article", { name: `Request ${++count}` }).waitFor();
  const send = (sent) => bin.hit("", { method: "POST", ...sent }).then(shown);
  const click = (name) => article.getByRole("button", { name }).first().click();
  const clipboard = () => page.evaluate("navigator.clipboard.readText()");
  async function audit(name) {
    await page.evaluate(axe.source);
    for (const [colorScheme, width] of [
      ["dark", 375],
      ["light", 1180],
    ]) {
      await page.emulateMedia({ colorScheme });
      await page.setViewportSize({ width, height: 1000 });
      if (process.env.SCREENSHOTS)
        await page.screenshot({
          path: `${process.env.SCREENSHOTS}/${name}-${colorScheme}.png`,
          fullPage: true,
        });
      const { violations } = await page.evaluate("axe.run('article')");
      expect(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)).toEqual([]);
      expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(width);
    }
  }
  return { bin, page, article, shown, send, click, clipboard, audit };
}
const json = (body) => ({ type: "application/json", body });

eachCommand(
  "a request on the page",
  ({ serve }) => {
    test("verdicts, the peer, and JSON that folds and gives paths", async () => {
      const { article, send, click, clipboard, audit } = await openBin(await serve(), {
        verify: { scheme: "github", secret: "s" },
      });
      const jwt = ['{"alg":"HS256"}', '{"sub":9007199254740995}', "x"].map((part) =>
        Buffer.from(part).toString("base64url"),
      );
      await send({
        ...json('{"order":{"id":9007199254740993,"items":["tea",null]}}'),
        headers: {
          "X-Hub-Signature-256": `sha256=${"0".repeat(64)}`,
          "X-Forwarded-For": "203.0.113.9",
          Authorization: `Bearer ${jwt.join(".")}`,
        },
      });
      for (const text of [
        "claimed; the peer is 127.0.0.1",
        "verdictinvalid",
        "<body, ",
        "status200",
        "X-Hub-Signature-256",
        "9007199254740993",
        "9007199254740995",
      ])
        expect(await article.textContent()).toContain(text);
      await click('"tea"');
      await click("Copy path");
      await expect.poll(clipboard).toBe(".order.items[0]");
      await audit("detail");
      await click("Fold line 2");
      await expect.poll(() => article.locator("pre").textContent()).toBe('{\n  "order": { … }\n}\n');
    });

    test("each kind of body opens in its view, and curl repeats the framing", async () => {
      const { bin, article, shown, send, click, clipboard } = await openBin(await serve());
      await send({
        type: "image/svg+xml",
        headers: { "Content-Encoding": "gzip" },
        body: gzipSync("<svg><g/></svg>"),
      });
      expect(await article.locator("pre").textContent()).toBe("<svg>\n  <g/>\n</svg>");
      await send({ type: "application/x-ndjson", body: '{"a":1.0}\n{"a":2}\n' });
      expect(await article.locator(".records td").allTextContents()).toEqual(['{"a":1.0}', '{"a":2}']);
      await send(multipart(['name="who"', "Zoë"], ['name="f"; filename="a.txt"', "hi"]));
      expect(await article.textContent()).toMatch(/FieldswhoZoëFilesf: a.txt/);
      await send({ type: "image/png", body: await article.locator("h2").screenshot() });
      await expect
        .poll(() => article.locator("img").evaluate((image) => image.naturalWidth))
        .toBeGreaterThan(0);

      for (const options of ["-H 'Content-Length: 0'", "-H 'Transfer-Encoding: chunked' -d a=1"]) {
        execSync(`curl -s -X POST -H 'x-B: 1' -H 'X-a: 2' -H 'x-B: 3' ${options} ${bin.made.url}`);
        await shown();
        await click("Copy as curl");
        await article.getByText("Copied").waitFor();
        execSync(await clipboard(), { stdio: "pipe" });
        await shown();
        const [original, copy] = (await bin.requests()).slice(-2);
        expect([copy.header_lines, copy.body_text]).toEqual([original.header_lines, original.body_text]);
      }
    });

    test("the copied command works under --token, however the original got in", async () => {
      const server = await serve(["--token", "s3cret", "--bin", "ci:k"]);
      const context = await browser.newContext({ permissions: ["clipboard-read", "clipboard-write"] });
      onTestFinished(() => context.close());
      const page = await context.newPage();
      await page.goto(`${server.url}/ui?wirebin_token=s3cret#ci:k`);
      const headers = { "X-Wirebin-Token": "s3cret" };
      const { sender_url } = (await new Bin(server, { id: "ci", key: "k" }).call("", { headers })).json;
      const ways = [[new URL(sender_url).pathname], ["/b/ci?wirebin_token=s3cret"], ["/b/ci", { headers }]];
      for (const [index, [path, sent]] of ways.entries()) {
        await server.send(path, sent);
        const article = page.getByRole("article", { name: `Request ${2 * index + 1}` });
        await article.getByRole("button", { name: "Copy as curl" }).click();
        await article.getByText("Copied").waitFor();
        const reply = execSync(await page.evaluate("navigator.clipboard.readText()"), { stdio: "pipe" });
        expect(JSON.parse(String(reply))).toEqual({ id: 2 * index + 2 });
      }
    });

    test("swapped values are marked at the end of 5 MB, with the rest folded", async () => {
      const { page, article, send, click, audit } = await openBin(await serve());
      const rows = Array.from({ length: 50_000 }, (_, at) => `row ${at} `.padEnd(98, "x"));
      for (const on of [true, false]) await send(json(JSON.stringify({ rows, a: { on }, b: { on: !on } })));
      await click("Compare");
      await page.keyboard.press("j");
      await click("Next change");
      await article.getByText("Change 1 of 2").waitFor();
      const marked = await article.locator("pre mark").allTextContents();
      expect(marked.map((line) => line.trim())).toEqual([
        '"on": false',
        '"on": true',
        '"on": true',
        '"on": false',
      ]);
      expect(await article.locator("tr").count()).toBeLessThan(50);
      await audit("diff");
    });
  },
  targets.filter(({ name }) => name === "node-wire"),
);
