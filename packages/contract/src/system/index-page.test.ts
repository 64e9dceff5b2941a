// With SCREENSHOTS set to a folder, it also saves what it sees.
import { execSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import axe from "axe-core";
import { chromium } from "playwright-core";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { scratch } from "../support/peers.ts";
import { eachCommand } from "../support/suite.ts";
import { targets } from "../targets.ts";

const browser = await chromium.launch({
  executablePath: String(execSync("command -v chromium")).trim(),
  args: ["--disable-background-networking", "--disable-component-update"],
});
afterAll(() => browser.close());

async function visit(url) {
  const page = await browser.newPage({ viewport: { width: 1180, height: 900 } });
  onTestFinished(() => page.close());
  page.setDefaultTimeout(15_000);
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (line) => /Content Security|Trusted/.test(line.text()) && faults.push(line.text()));
  await page.goto(url);
  async function send(path, values = {}) {
    await page.getByRole("searchbox").fill(path);
    const row = page.locator("details", { has: page.locator(`summary code:text-is("${path}")`) }).first();
    await row.locator("summary").click();
    for (const [name, value] of Object.entries(values))
      await row.getByLabel(name, { exact: true }).fill(value);
    await row.getByRole("button", { name: "Send" }).click();
    return row;
  }
  const job = (name) => page.getByRole("region", { name });
  const paths = () => page.locator("summary code:visible").allTextContents();
  return { page, faults, send, job, paths };
}

const run = (line) => String(execSync(line, { stdio: "pipe" }));
const SHOP = "docs/examples/contract/shop.yaml";

/** The paths that come first for each search. */
const SEARCHES = {
  "timeout, timeouts, slow, how do I test a timeout, slow response": [
    "/delay/{ms}",
    "/drip",
    "/fault/{kind}",
  ],
  "retry, retries, backoff": ["/flaky/{key}", "/unstable", "/status/{code}"],
  "rate limit, 429": ["/flaky/{key}", "/status/{code}"],
  "error, 500, return 500, server error, random failure": ["/status/{code}", "/unstable"],
  "webhook, webhooks": ["/ui", "/bins", "/b/{id}"],
  "signature, hmac": ["/ui", "/bins", "/bins/{id}"],
  "redirect, 302": ["/redirect/{n}", "/redirect-to"],
  "auth, login": ["/basic-auth/{user}/{passwd}", "/bearer"],
  cookie: ["/cookies", "/cookies/set"],
  "gzip, compression": ["/gzip", "/deflate", "/brotli", "/zstd"],
  stream: ["/stream/{n}", "/sse"],
  sse: ["/sse"],
  websocket: ["/ws", "/ws/rooms/{name}"],
  upload: ["/upload"],
  "tls, certificate": ["/connection"],
  proxy: ["/echo", "/connection", "/ip"],
  ip: ["/ip", "/connection"],
  cache: ["/cache", "/cache/{n}", "/etag/{etag}"],
  mock: ["/_wirebin/mock/{rest}"],
  "validate, validate json": ["/check/{rest}", "/constraints"],
  "cancelOrder, cancel order": ["/orders/{id}"],
  "/user-agent": ["/user-agent"],
};

eachCommand(
  "the index page",
  ({ serve }) => {
    test("searches, sends and gives a curl line that works, under --prefix and --token", async () => {
      const server = await serve(["--prefix", "/a/b", "--token", "s3cret"]);
      const url = `${new URL(server.url).origin}/a/b?wirebin_token=s3cret`;
      const { page, faults, send } = await visit(url);
      await page.getByRole("searchbox").fill("ROOM websocket");
      expect(await page.locator("summary code:visible").allTextContents()).toEqual(["/ws/rooms/{name}"]);
      const row = await send("/post", { Body: "<b>it's</b>" });
      await row.getByLabel("Reply body").getByText("<b>it's</b>").waitFor();
      const output = execSync(await row.getByLabel("curl line").textContent(), { stdio: "pipe" });
      expect(String(output)).toContain("<b>it's</b>");
      await page.getByRole("searchbox").fill("");
      expect(await page.getByRole("link", { name: "Open the bins page" }).evaluate((a) => a.href)).toBe(
        url.replace("?", "/ui?"),
      );
      expect([await page.locator("b").count(), faults]).toEqual([0, []]);
      expect(gzipSync(await page.content()).length).toBeLessThan(100_000);
    });

    test("opens with five jobs whose commands work, under --prefix, --token and --public-url", async () => {
      const flags = ["--prefix=/a", "--token=s3cret", "--public-url=https://app.example/debug"];
      const server = await serve([...flags, "--contract", SHOP]);
      const { page, job } = await visit(`${new URL(server.url).origin}/a/?wirebin_token=s3cret`);
      const command = (name) => job(name).locator(".command code").textContent();
      expect(run(await command("Echo"))).toContain("hello=world");
      expect(run(await command("webhooks"))).toContain("https://app.example/debug/a/b/");
      expect(run(await command("contract"))).toContain("never_called");
      expect(await command("Probe")).toBe(
        "wirebin probe 'https://app.example/debug/a/?wirebin_token=s3cret'",
      );
      await job("faults").getByRole("button", { name: "Try" }).click();
      await job("faults").getByText("The reply broke off").waitFor();
      await page.reload();
      const { y, height } = await job("faults").boundingBox();
      expect(y + height).toBeLessThan(800);
    });

    test("finds the endpoints for a task", async () => {
      const { page, paths } = await visit((await serve(["--contract", SHOP, "--mock-port=0"])).url);
      await page.getByText("cancelOrder").waitFor();
      for (const [searches, first] of Object.entries(SEARCHES)) {
        for (const search of searches.split(", ")) {
          await page.getByRole("searchbox").fill(search);
          expect((await paths()).slice(0, first.length), search).toEqual(first);
        }
      }
      await page.getByRole("searchbox").fill("zebra");
      await page.getByText("Nothing was found").waitFor();
    });

    test("tries a contract's operations, keeps its text as text, and follows a reload", async () => {
      const name = { name: "name", in: "path", description: "<b>who</b>", example: "it's <b>" };
      const schema = { required: ["age"], properties: { age: { type: "integer", minimum: 3 } } };
      const contract = (path, type) => {
        const requestBody = { content: { [type]: { schema: { type: "object", ...schema } } } };
        const responses = { 201: { description: "Made" } };
        const put = { summary: "<b>Add</b>", parameters: [name], requestBody, responses };
        return JSON.stringify({ openapi: "3.1.0", paths: { [path]: { put } } });
      };
      const file = join(scratch({ "api.json": contract("/pets/{name}", "application/json") }), "api.json");
      const server = await serve(["--contract", file, "--mock-port=0", "--prefix=/a", "--token=s3cret"]);
      const { page, faults, send, paths } = await visit(
        `${new URL(server.url).origin}/a?wirebin_token=s3cret`,
      );
      const row = await send("/pets/{name}");
      await row.getByLabel("Reply body").getByText(`"name": "it's <b>"`).waitFor();
      await row.getByText("It keeps to the contract for PUT /pets/{name}.").waitFor();
      expect(run(await row.getByLabel("curl line for the mock port").textContent())).toContain("201 Created");
      await row.getByRole("textbox", { name: "Body" }).fill('{"age":2}');
      await row.getByRole("button", { name: "Send" }).click();
      await row.getByLabel("Issues").getByText("body age: must be").waitFor();
      expect([await page.locator("b").count(), faults]).toEqual([0, []]);

      writeFileSync(file, contract("/cats/{name}", "multipart/form-data"));
      await page.getByRole("searchbox").fill("");
      await page.evaluate("dispatchEvent(new Event('focus'))");
      await expect.poll(paths).toEqual(["/cats/{name}"]);
      const form = await send("/cats/{name}");
      await form.getByText("200 OK").waitFor();
      expect(run(await form.getByLabel("curl line", { exact: true }).textContent())).toContain("200 OK");
    });

    test("lists a large contract in parts, and searches all of it", async () => {
      const all = Array.from({ length: 1500 }, (_, index) => [`/r${index}`, { get: {} }]);
      const folder = scratch({
        "api.json": JSON.stringify({ openapi: "3.1.0", paths: Object.fromEntries(all) }),
      });
      const { page, paths, send } = await visit((await serve(["--contract", join(folder, "api.json")])).url);
      await page.getByText("1,488 are not shown").waitFor();
      await page.getByRole("button", { name: "Show more" }).click();
      expect(await paths()).toHaveLength(112);
      await (await send("/r1499")).getByText("200 OK").waitFor();
    });

    test("under --token, each link printed at start-up asks for it, and then opens", async () => {
      const server = await serve(["--prefix", "/p", "--token", "s3c+ret", "--bin", "ci:k"]);
      await expect.poll(() => server.program.stderr).toContain("A browser asks for the token");
      const links = server.program.stderr.match(/(?<=^ {2}.* )http\S+/gm);
      const contents = ["Open the bins page", '"query_string"', "Create a bin", '"id"'];
      expect(links).toHaveLength(contents.length);
      for (const [at, link] of links.entries()) {
        const { page, faults } = await visit(link);
        await page.getByLabel("Token").fill("wrong");
        await page.keyboard.press("Enter");
        await page.getByText("not this server's token").waitFor();
        await page.evaluate(axe.source);
        expect([(await page.evaluate("axe.run()")).violations, faults]).toEqual([[], []]);
        await page.getByLabel("Token").fill("s3c+ret");
        await page.keyboard.press("Enter");
        await page.getByText(contents[at]).first().waitFor();
      }
      expect((await fetch(links[0], { headers: { Accept: "text/html" } })).status).toBe(401);
    });

    test("says what became of binary, long, endless, broken and redirected replies", async () => {
      const { send } = await visit((await serve()).url);
      await (await send("/image/png")).getByText("89 50 4e 47").waitFor();
      const long = await send("/bytes/{n}", { "n path, required": "100001" });
      await long.getByText("Stopped after 100,000 bytes").waitFor();
      const stream = await send("/sse", { "duration query": "9" });
      await stream.getByLabel("Reply body").waitFor();
      await stream.getByRole("button", { name: "Stop" }).click();
      await stream.getByText("Stopped.").waitFor();
      const fault = await send("/fault/{kind}", { "kind path, required": "reset" });
      await fault.getByText("No reply could be read").waitFor();
      await (await send("/redirect/{n}", { "n path, required": "1" })).getByText("A redirect").waitFor();
      await (await send("/status/{code}", { "code path, required": "401" }))
        .getByText("401 Unauth")
        .waitFor();
    });

    test("passes axe in light, in dark and at phone width", async () => {
      const { page, job } = await visit((await serve(["--contract", SHOP, "--mock-port=0"])).url);
      await job("Echo").getByRole("button", { name: "Try" }).click();
      await page.getByText("Inspect a request").click();
      await page.getByText("The request, as it arrived").first().click();
      await page.getByText("createOrder").click();
      await page.locator("#contract").getByRole("textbox", { name: "Body" }).fill("{}");
      await page.locator("#contract").getByRole("button", { name: "Send" }).click();
      await page.getByLabel("Issues").waitFor();
      await page.evaluate(axe.source);
      for (const [colorScheme, width] of [
        ["light", 1180],
        ["dark", 1180],
        ["light", 375],
      ] as const) {
        await page.emulateMedia({ colorScheme });
        await page.setViewportSize({ width, height: 900 });
        const folder = process.env.SCREENSHOTS;
        if (folder)
          await page.screenshot({ path: `${folder}/index-${colorScheme}-${width}.png`, fullPage: true });
        const { violations } = await page.evaluate("axe.run()");
        expect(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)).toEqual([]);
        expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(width);
      }
    });
  },
  targets.filter(({ name }) => name === "node-wire"),
);

eachCommand(
  "the index page of a server without faults or a contract",
  ({ serve }) => {
    test("says how to get them", async () => {
      const { page, job } = await visit((await serve()).url);
      expect(await job("faults").textContent()).toContain(
        "cannot break a reply on purpose, which needs --engine wire",
      );
      expect(await job("contract").textContent()).toContain("wirebin --contract openapi.yaml");
      await page.getByRole("searchbox").fill("validate");
      await page.getByText("started with --contract").waitFor();
    });
  },
  targets.filter(({ name }) => name === "bun"),
);
