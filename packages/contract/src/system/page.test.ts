// With SCREENSHOTS set to a folder, it also saves what it sees.
import { execSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createServer, request as forward } from "node:http";
import type { AddressInfo } from "node:net";
import { gzipSync } from "node:zlib";
import axe from "axe-core";
import { chromium } from "playwright-core";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { Bin } from "../support/bin.ts";
import { multipart } from "../support/client.ts";
import { sampled } from "../support/suite.ts";

const executablePath = String(execSync("command -v chromium")).trim();
const browser = await chromium.launch({
  executablePath,
  args: ["--disable-background-networking", "--disable-component-update"],
});
afterAll(() => browser.close());

async function visit(url) {
  const context = await browser.newContext({
    viewport: { width: 1360, height: 820 },
    permissions: ["clipboard-read", "clipboard-write"],
  });
  onTestFinished(() => context.close());
  const page = await context.newPage();
  page.setDefaultTimeout(15_000);
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on(
    "console",
    (message) => /Content Security|Trusted/.test(message.text()) && faults.push(message.text()),
  );
  page.on("dialog", (dialog) =>
    dialog.type() === "alert" ? faults.push("a script ran") : dialog.accept("Renamed"),
  );
  await page.goto(url);
  const click = (name) => page.getByRole("button", { name }).first().click();
  const shot = (name) =>
    process.env.SCREENSHOTS && page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}.png` });
  const sees = (text) => page.getByText(text).first().waitFor();
  const violations = async () => {
    await page.evaluate(axe.source);
    const found = await page.evaluate("axe.run()");
    return found.violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`);
  };
  const rows = page.getByRole("navigation", { name: "Requests" }).getByRole("listitem");
  return { page, faults, click, shot, sees, violations, rows };
}
const order = (status, attempt) => ({
  type: "application/json",
  headers: { "User-Agent": "shop-hooks/2.4", "X-Attempt": attempt, "X-Signature": "sha256=5f2c9e01b7" },
  body: `{"event":"order.${status}","order":{"id":9007199254740993,"total":41.50,"items":["tea","cup"]}}`,
});

sampled.eachCommand("the page", ({ serve }) => {
  test("from one click to a filtered, compared and answered request", async () => {
    const server = await serve();
    const { page, faults, click, shot, sees } = await visit(`${server.url}/ui`);
    await shot("welcome");
    await click("Create a bin");
    await sees("The bin lasts until");
    await shot("empty");
    const [id, key] = new URL(page.url()).hash.slice(1).split(":");
    const bin = new Bin(server, { id, key });
    await bin.hit("/ping?source=setup");
    await bin.hit("/files", { method: "PUT", body: Buffer.from([255, 0, 65]) });
    await bin.hit("/orders", order("created", "1"));
    await bin.hit("/orders?retry=true", order("paid", "2"));
    await sees("order.paid");
    expect(await page.getByRole("tree").textContent()).toContain(
      '"id": 9007199254740993,\n    "total": 41.50',
    );
    await shot("light");

    await page.keyboard.press("c");
    await sees("Pick another request");
    await page.keyboard.press("j");
    await sees("Bodies differ");
    expect(await page.locator("pre mark").allTextContents()).toEqual([
      '  "event": "order.paid",',
      '  "event": "order.created",',
    ]);
    const fields = await page.locator(".compare tbody th").allTextContents();
    expect(fields.join().toLowerCase()).toMatch(
      /^target,size,query retry,(header (x-attempt|content-length),?){2}$/,
    );
    expect(await page.getByText("shop-hooks/2.4").isVisible()).toBe(false);
    await page.emulateMedia({ colorScheme: "dark" });
    await shot("compare");
    await page.keyboard.press("Escape");
    await page.keyboard.press("/");
    await page.keyboard.type("put");
    await sees("000000  ff 00 41");
    expect(await page.locator("li").count()).toBe(1);
    const [download] = await Promise.all([page.waitForEvent("download"), click("Download")]);
    expect([...readFileSync(await download.path())]).toEqual([255, 0, 65]);

    await click("Reply: 200");
    await page.getByLabel("Status").fill("429");
    await page.getByLabel("Headers, one a line").fill("Retry-After: 3");
    await shot("reply");
    await click("Save");
    await sees("Reply: 429");
    expect(await bin.hit()).toMatchObject({ status: 429, headers: { "retry-after": "3" } });

    await page.setViewportSize({ width: 375, height: 720 });
    await page.getByLabel("Filter").fill("");
    await shot("narrow");
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(375);
    expect((await page.locator("header").boundingBox()).height).toBeLessThan(60);
    await click("More");
    await click("Clear");
    await sees("Waiting for the first request");
    expect([faults, server.program.stdout.includes(key)]).toEqual([[], false]);
  });

  test("markup in every field stays text, and the copied command sends the same request", async () => {
    const server = await serve();
    const markup = `<img src=x onerror=alert(1)>'$(false)\`"`;
    const bin = await Bin.create(server, { reply: { body: markup, headers: { A: markup } } });
    const { page, faults, click, sees } = await visit(bin.made.page);
    const target = `/${encodeURIComponent(markup)}?${encodeURIComponent(markup)}=${encodeURIComponent(markup)}&a[]=1`;
    const headers = { "X-A": markup, "X-Empty": "", "X-Forwarded-For": markup, Cookie: `<b>=${markup}` };
    const plain = markup.replace('"', "");
    const bodies = [
      multipart(
        [`name="${plain}"`, markup],
        [`name="${plain}"; filename="${plain}"\r\nContent-Type: ${plain}`, markup],
      ),
      { type: "application/json", body: JSON.stringify({ [markup]: markup }) },
      { type: `application/json; charset=${plain}`, body: `@${markup}\n` },
    ];
    for (const [index, sent] of bodies.entries()) {
      const id = 2 * index + 1;
      await bin.hit(target, { ...sent, headers });
      await page.getByRole("article", { name: `Request ${id}` }).waitFor();
      await sees(markup);
      expect(await page.locator("img, b").count()).toBe(0);
      await click("Copy as curl");
      await sees("Copied");
      execSync(await page.evaluate("navigator.clipboard.readText()"), { stdio: "pipe" });
      const [original, copy] = (await bin.call(`/requests?after=${id - 1}`)).json.requests.map((each) => ({
        ...each,
        id: 0,
        timestamp: 0,
        // curl puts its own Content-Length last.
        header_lines: each.header_lines?.filter(([name]) => !/^content-length$/i.test(name)),
      }));
      expect(copy).toEqual(original);
    }
    await click("Compare");
    await page.locator("li button").last().click();
    await sees("Bodies differ");
    await click("Reply: 200");
    expect([
      await page.getByRole("textbox", { name: "Body" }).inputValue(),
      await page.locator("img, b").count(),
      faults,
    ]).toEqual([markup, 0, []]);
  });

  test("it works with --token, from the index on", async () => {
    const server = await serve(["--token", "s3cret"]);
    const { page, click, sees } = await visit(`${server.url}/`);
    await page.getByLabel("Token").fill("s3cret");
    await click("Continue");
    await page.getByRole("link", { name: "Open the bins page" }).click();
    await click("Create a bin");
    await sees("The bin lasts until");
    execSync(await page.locator("pre").textContent(), { stdio: "pipe" });
    await sees("[token]");
    expect(server.program.stdout).not.toContain("s3cret");
  });

  test("it asks for the token, and what it offers works", async () => {
    const server = await serve(["--token", "s3c+ret", "--bin", "ci:k"]);
    const { page, click, sees, rows, violations } = await visit(`${server.url}/ui#ci:k`);
    await page.getByLabel("Token").fill("wrong");
    await click("Continue");
    await sees("not this server's token");
    expect(await violations()).toEqual([]);
    await page.getByLabel("Token").fill("s3c+ret");
    await click("Continue");
    await sees("The bin lasts until");
    await page.reload();
    expect((await fetch(await page.locator(".url").textContent())).status).toBe(200);
    await rows.waitFor();
    await click("Export");
    await sees(`wirebin tail '${server.url}/ui#ci:k'`);
    expect(await page.getByRole("dialog").textContent()).not.toContain("s3c");
    const [download] = await Promise.all([page.waitForEvent("download"), click("Download HAR")]);
    expect(JSON.parse(readFileSync(await download.path(), "utf8")).log.entries).toHaveLength(1);
  });

  test("settings, marks, losses, the filter and what is remembered", async () => {
    const server = await serve(["--max-bin-requests", "3"]);
    const bin = await Bin.create(server);
    const { page, faults, click, sees, shot, rows, violations } = await visit(bin.made.page);
    await click("Settings");
    await page.getByLabel("Signature scheme").selectOption("github");
    await page.getByRole("tab", { name: "Reply" }).click();
    await page.getByLabel("Status").fill("503");
    await click("Add a reply");
    await page.getByLabel("handshakes").check();
    // The secret is missing, so saving goes back to its field.
    await click("Save");
    await page.getByLabel("Signing secret").fill("s");
    await shot("settings");
    expect(await violations()).toEqual([]);
    await click("Save");
    await sees("Reply: 503, 200");
    expect((await bin.call("")).json).toMatchObject({
      verify: { scheme: "github" },
      answer_challenges: true,
    });

    await bin.hit("", { body: "a", headers: { "X-GitHub-Event": "push" } });
    await sees("push");
    await bin.hit("", {
      type: "application/json",
      headers: { "Content-Encoding": "gzip" },
      body: gzipSync('{"type":"invoice.paid","note":"packed"}'),
    });
    await bin.hit("/form", { type: "application/x-www-form-urlencoded", body: "name=Zo%C3%AB" });
    await bin.hit("/long", { body: `${"x ".repeat(60_000)}needle` });
    await sees("1 dropped");
    expect(await rows.last().textContent()).toMatch(/push.*503✗ signature/);
    for (const [word, row] of [
      ["packed", "invoice.paid"],
      ["ZOË", "/form"],
      ["needle", "/long"],
    ]) {
      await page.getByLabel("Filter").fill(word);
      await expect.poll(() => rows.allTextContents()).toEqual([expect.stringContaining(row)]);
      expect((await page.getByRole("tabpanel").locator("mark").textContent()).toLowerCase()).toBe(
        word.toLowerCase(),
      );
    }
    await page.getByLabel("Filter").fill("");
    await click(/invoice.paid/);
    await page.reload();
    await page.getByRole("article", { name: "Request 2" }).waitFor();
    await sees("1 dropped");
    for (const colorScheme of ["light", "dark"] as const) {
      await page.emulateMedia({ colorScheme });
      expect(await violations()).toEqual([]);
    }
    await shot("marks");
    await page.getByRole("link", { name: "wirebin" }).click();
    await sees("This browser's bins");
    expect(await violations()).toEqual([]);
    await sees(/Opened .*\d.* · POST \/long/);
    await click("Rename");
    await page.reload();
    await page.getByRole("link", { name: "Renamed" }).waitFor();
    await click("Forget");
    await page.reload();
    await sees("Create a bin");
    expect([await page.getByRole("link").count(), faults]).toEqual([0, []]);
  });

  test("a hidden tab lets go and catches up, and a bin that is gone can be created again", async () => {
    const server = await serve();
    const bin = await Bin.create(server, { reply: { status: 202 } });
    const { page, click, sees, rows } = await visit(bin.made.page);
    const setHidden = (value) =>
      page.evaluate(`Object.defineProperty(document, "hidden", { value: ${value}, configurable: true });
        document.dispatchEvent(new Event("visibilitychange"))`);
    await page.locator("[data-state=live]").waitFor();
    await Promise.all([
      page.waitForEvent("requestfailed", (request) => request.url().includes("/events")),
      setHidden(true),
    ]);
    await bin.hit("/meanwhile");
    await expect.poll(() => page.title(), { timeout: 10_000 }).toBe(`(1) ${bin.id} · wirebin`);
    await setHidden(false);
    await sees("/meanwhile");
    expect(await page.title()).toBe(`${bin.id} · wirebin`);
    await bin.call("", { method: "DELETE" });
    await click("Create it again");
    await sees("before the restart");
    expect((await bin.hit("/anew")).status).toBe(202);
    await sees("/anew");
    expect(await rows.count()).toBe(2);
  });

  test("it works behind a proxy that adds a path and tells the server nothing", async () => {
    const server = await serve();
    const proxy = createServer((incoming, outgoing) => {
      if (!incoming.url.startsWith("/debug/")) return outgoing.writeHead(404).end();
      const { method, headers } = incoming;
      const upstream = forward(
        server.url + incoming.url.slice("/debug".length),
        { method, headers },
        (reply) => reply.pipe(outgoing.writeHead(reply.statusCode, reply.headers)),
      );
      incoming.pipe(upstream.on("error", () => outgoing.destroy()));
      outgoing.on("close", () => upstream.destroy());
    });
    await new Promise<void>((resolve) => proxy.listen(0, "127.0.0.1", resolve));
    onTestFinished(() => proxy.close().closeAllConnections());
    const base = `http://127.0.0.1:${(proxy.address() as AddressInfo).port}/debug`;
    const { page, click, sees } = await visit(`${base}/ui`);
    await click("Create a bin");
    await sees(`${base}/b/`);
    await fetch(`${await page.locator(".url").textContent()}/proxied`);
    await sees("/proxied");
  });

  test("a dropped connection shows, and heals", async () => {
    const flags = ["--bin", "ci:k", "--prefix", "/p", "--max-body", "10"];
    const server = await serve(flags);
    await server.send("/p/b/ci/before");
    const { page, click, sees, shot, rows } = await visit(`${server.url}/p/ui#ci:k`);
    await sees("/before");
    await server.stop();
    await sees("Connection lost");
    await shot("offline");
    const again = await serve([...flags, "--port", new URL(server.url).port]);
    await again.send("/p/b/ci/after");
    await page.getByRole("alert").waitFor({ state: "detached" });
    await sees("/after");
    expect(await rows.allTextContents()).toEqual([
      expect.stringContaining("/after"),
      expect.stringMatching(/\/before.*before the restart/),
    ]);
    await click("Export");
    const [download] = await Promise.all([page.waitForEvent("download"), click("Download HAR")]);
    const { entries } = JSON.parse(readFileSync(await download.path(), "utf8")).log;
    expect(entries.map(({ request }) => new URL(request.url).pathname)).toEqual([
      "/p/b/ci/before",
      "/p/b/ci/after",
    ]);
    await click("Close");
    await again.send("/p/b/ci", { body: "more than ten bytes" });
    await sees(/1 refused.*413.*--max-body/);
    await page.goto(`${server.url}/p/ui#ci:wrong`);
    await sees("That is not this bin's key");
  });
});
