// With SCREENSHOTS set to a folder, it also saves what it sees.
import { execSync } from "node:child_process";
import { gzipSync } from "node:zlib";
import axe from "axe-core";
import { chromium } from "playwright-core";
import { afterAll, expect, onTestFinished, test } from "vitest";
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
    const row = page.locator("details", { has: page.locator(`summary code:text-is("${path}")`) }).first();
    await row.locator("summary").click();
    for (const [name, value] of Object.entries(values))
      await row.getByLabel(name, { exact: true }).fill(value);
    await row.getByRole("button", { name: "Send" }).click();
    return row;
  }
  return { page, faults, send };
}

eachCommand(
  "the index page",
  ({ serve }) => {
    test("searches, sends and gives a curl line that works, under --prefix and --token", async () => {
      const server = await serve(["--prefix", "/a/b", "--token", "s3cret"]);
      const url = `${new URL(server.url).origin}/a/b?wirebin_token=s3cret`;
      const { page, faults, send } = await visit(url);
      await page.getByRole("searchbox").fill("ROOM websocket");
      expect(await page.locator("summary code:visible").allTextContents()).toEqual(["/ws/rooms/{name}"]);
      await page.getByRole("searchbox").fill("");
      const row = await send("/post", { Body: "<b>it's</b>" });
      await row.getByLabel("Reply body").getByText("<b>it's</b>").waitFor();
      const output = execSync(await row.getByLabel("curl line").textContent(), { stdio: "pipe" });
      expect(String(output)).toContain("<b>it's</b>");
      expect(await page.getByRole("link", { name: "Open the bins page" }).evaluate((a) => a.href)).toBe(
        url.replace("?", "/ui?"),
      );
      expect([await page.locator("b").count(), faults]).toEqual([0, []]);
      expect(gzipSync(await page.content()).length).toBeLessThan(100_000);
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
      const { page, send } = await visit((await serve()).url);
      await page.getByRole("searchbox").fill("echo");
      await (await send("/echo")).getByLabel("Reply body").waitFor();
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
