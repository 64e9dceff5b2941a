// How the bins page shows one request, and two compared. With SCREENSHOTS set to a folder, it saves what it sees.
import { execSync } from "node:child_process";
import { createHmac } from "node:crypto";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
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
  page.setDefaultTimeout(15_000);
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
      ["dark", 390],
      ["light", 1360],
    ]) {
      await page.emulateMedia({ colorScheme });
      await page.setViewportSize({ width, height: 820 });
      if (process.env.SCREENSHOTS)
        await page.screenshot({
          path: `${process.env.SCREENSHOTS}/${name}-${colorScheme}.png`,
          fullPage: true,
        });
      const { violations } = await page.evaluate("axe.run('article')");
      expect(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)).toEqual([]);
      expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(width);
      expect(await page.locator(".pane").evaluate((pane) => pane.scrollWidth - pane.clientWidth)).toBe(0);
    }
  }
  return { bin, page, article, shown, send, click, clipboard, audit };
}
const NODE_BUILD = join(import.meta.dirname, "../../../../apps/node/dist/wirebin.mjs");
const json = (body) => ({ type: "application/json", body });

eachCommand(
  "a request on the page",
  ({ serve }) => {
    test("verdicts, the peer, and JSON that folds and gives paths", async () => {
      const { page, article, send, click, clipboard, audit } = await openBin(await serve(), {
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
        "The GitHub signature is invalid.",
        "<body, ",
        "answered 200",
        "9007199254740993",
      ])
        expect(await article.textContent()).toContain(text);
      await article.getByText('"tea"').click();
      await click("Copy path");
      await expect.poll(clipboard).toBe(".order.items[0]");
      await audit("detail");
      const tree = article.getByRole("tree");
      for (const key of ["Home", "ArrowDown", "ArrowLeft"]) await tree.press(key);
      await expect.poll(() => tree.textContent()).toBe('{\n  "order": { … }\n}\n');
      await article.getByRole("tab", { name: "Body" }).press("ArrowRight");
      await article.getByText("9007199254740995").waitFor();
      await audit("headers");
      await page.keyboard.press("End");
      await article.getByText(/^POST \/b\/\w+ HTTP\/1.1.*X-Hub-Signature-256: .*"tea"/s).waitFor();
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
        const command = await page.evaluate("navigator.clipboard.readText()");
        expect(command).not.toContain("s3cret");
        expect(JSON.parse(String(execSync(command, { stdio: "pipe" })))).toEqual({ id: 2 * index + 2 });
      }

      const last = page.getByRole("article", { name: "Request 6" });
      await last.getByRole("button", { name: "Copy as replay" }).click();
      await last.getByText("Copied").waitFor();
      const copied = await page.evaluate("navigator.clipboard.readText()");
      expect(copied).not.toContain("s3cret");
      const replay = copied
        .replace(" wirebin ", ` node ${NODE_BUILD} `)
        .replace("http://localhost:3000/hook", sender_url);
      execSync(replay, { stdio: "pipe", env: { ...process.env, WIREBIN_TOKEN: "s3cret" } });
      await page.getByRole("article", { name: "Request 7" }).waitFor();
    });

    test("the filter jumps to a match far down, and the list and the tree are one tab stop each", async () => {
      const { page, article, send, audit } = await openBin(await serve(), {
        verify: { scheme: "github", secret: "s" },
      });
      const rows = Array.from({ length: 3000 }, (_, at) => `row-${at}`);
      for (let count = 0; count < 3; count++)
        await send({ ...json(JSON.stringify({ rows })), headers: { "X-A": "needle" } });
      const focused = () =>
        page.evaluate("document.activeElement.role ?? document.activeElement.textContent");
      const filter = page.getByLabel("Filter");
      await filter.fill("row-2700");
      const match = article.locator("mark", { hasText: "row-2700" });
      await expect.poll(async () => (await match.boundingBox()).y).toBeLessThan(600);
      await audit("match");
      await filter.fill("needle");
      await article.getByRole("tab", { name: "Headers", selected: true }).waitFor();
      await filter.fill("invalid");
      await filter.press("Enter");
      expect([await page.locator("li").count(), await focused()]).toEqual([3, expect.stringContaining("#3")]);
      await filter.press("Escape");
      await expect.poll(() => filter.inputValue()).toBe("");
      const stops = [];
      for (let count = 0; count < 13; count++) {
        await page.keyboard.press("Tab");
        stops.push(await focused());
      }
      expect(stops.join()).toMatch(/^Follow the newest,.*,tab,JSON,Text,Hex,Download,tree,Show more/);
    });

    test("entering the secret reads the verdicts again, and a later change needs no secret", async () => {
      const folder = mkdtempSync(join(tmpdir(), "wirebin-"));
      onTestFinished(() => rmSync(folder, { recursive: true }));
      const webhooks = { paid: { post: {} }, refunded: { post: {} } };
      writeFileSync(
        join(folder, "api.json"),
        JSON.stringify({ openapi: "3.1.0", info: { title: "t", version: "1" }, webhooks }),
      );
      const { bin, page, article, send, click } = await openBin(
        await serve(["--contract", join(folder, "api.json")]),
      );
      const signature = `sha256=${createHmac("sha256", "s").update("a").digest("hex")}`;
      for (const body of ["a", "b"]) await send({ body, headers: { "X-Hub-Signature-256": signature } });
      await page.keyboard.press("j");
      await article.getByText("The GitHub signature is not checked.").waitFor();
      await click("Enter secret");
      await page.getByLabel("Signing secret").fill("s");
      expect(await page.getByLabel("Signature scheme").inputValue()).toBe("github");
      await page.getByRole("tab", { name: "Contract" }).click();
      await expect
        .poll(() => page.getByLabel("Check against").locator("option").allTextContents())
        .toEqual(["none", "paid", "refunded"]);
      await page.getByRole("button", { name: "Save" }).click();
      await page.getByRole("article", { name: "Request 1" }).getByText("signature is valid").waitFor();
      expect(await page.locator("li").count()).toBe(2);

      await page.getByRole("button", { name: "Settings" }).click();
      await page.getByLabel("Signature scheme").selectOption("hmac");
      await page.getByLabel("Signature header").fill("X-Sig");
      await page.getByLabel("Timestamp header").fill("X-Time");
      await page.getByLabel("What is signed").fill("v0:{timestamp}:{body}");
      await page.getByRole("button", { name: "Save" }).click();
      await article.getByText("The HMAC signature is invalid.").waitFor();
      const now = String(Math.floor(Date.now() / 1000));
      const signed = createHmac("sha256", "s").update(`v0:${now}:c`).digest("hex");
      await bin.hit("", { method: "POST", body: "c", headers: { "X-Sig": signed, "X-Time": now } });
      await page.locator("li").nth(2).waitFor();
      await page.locator("li").first().click();
      await article.getByText("The HMAC signature is valid.").waitFor();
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
