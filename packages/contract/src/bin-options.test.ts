import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { afterAll, expect, test } from "vitest";
import { Bin } from "./support/bin.ts";
import { eachServer, sampled } from "./support/suite.ts";

const validator: { har(file: unknown): Promise<unknown> } = createRequire(import.meta.url)("har-validator");
const asJson = (value: unknown) => ({ type: "application/json", body: JSON.stringify(value) });

const folder = mkdtempSync(join(tmpdir(), "wirebin-"));
const contract = join(folder, "api.json");
const schema = { type: "object", required: ["total"], properties: { total: { type: "integer" } } };
const paid = { post: { requestBody: { content: { "application/json": { schema } } } } };
writeFileSync(
  contract,
  JSON.stringify({ openapi: "3.1.0", info: { title: "t", version: "1" }, webhooks: { paid } }),
);
afterAll(() => rmSync(folder, { recursive: true }));

sampled.eachServer("a bin's options", ["--contract", contract, "--log-echo"], (server) => {
  test("check stores a verdict, and leaves the reply alone", async () => {
    const bin = await Bin.create(server, { check: "paid" });
    await bin.hit("", asJson({ total: 1 }));
    expect((await bin.hit("", asJson({ total: "x" }))).status).toBe(200);
    expect((await bin.requests()).map(({ check }) => check)).toMatchObject([
      { name: "paid", valid: true, issues: [] },
      { valid: false, issues: [{ in: "body", path: "total" }] },
    ]);
    expect(await bin.set({ check: "nope" })).toMatchObject({
      status: 400,
      json: { issues: [{ path: "check" }] },
    });
  });

  test.each([
    [{}, "expected reply, or a setting"],
    [{ verify: { scheme: "gh", secret: "s" } }, "a scheme (github, stripe"],
    [{ replies: [] }, "1 to 20 replies"],
    [{ replies: [{ headers: { "Content-Length": "1" } }] }, "frames the reply"],
  ])("%j is refused, with what was expected", async (settings, message) => {
    const answer = await (await Bin.create(server)).set(settings);
    expect(answer).toMatchObject({ status: 400, text: expect.stringContaining(message) });
  });

  test("handshakes are answered only when asked for", async () => {
    const bin = await Bin.create(server, { answer_challenges: true, reply: { status: 500 } });
    const slack = await bin.hit("", asJson({ type: "url_verification", challenge: "<b>" }));
    expect(slack).toMatchObject({
      status: 200,
      text: "<b>",
      headers: { "content-type": "text/plain; charset=utf-8" },
    });
    expect((await bin.hit("?hub.mode=subscribe&hub.challenge=007")).text).toBe("007");
    expect((await bin.hit("?validationToken=a%3A+b", { method: "POST" })).text).toBe("a: b");
    expect(
      await bin.hit("", { method: "OPTIONS", headers: { "WebHook-Request-Origin": "e.example" } }),
    ).toMatchObject({
      status: 200,
      headers: { "webhook-allowed-origin": "e.example", "webhook-allowed-rate": "*" },
    });
    expect((await bin.hit("", asJson({ type: "url_verification", challenge: 1 }))).status).toBe(500);
    const names = (await bin.requests()).map(({ challenge }) => challenge);
    expect(names).toEqual(["slack", "meta", "microsoft_graph", "cloudevents", undefined]);
    await bin.set({ answer_challenges: false });
    expect((await bin.hit("?hub.challenge=1")).status).toBe(500);
  });

  test("a search finds, waits, and moves past the rest", async () => {
    const bin = await Bin.create(server);
    await bin.hit();
    await bin.hit("/a/b", { method: "PUT", headers: { "X-Event": "a, b:c" } });
    await bin.hit("/a", { method: "PUT", headers: { "X-Event": "push" } });
    const found = {
      "method=put": [2, 3],
      "method=put&limit=1": [2],
      "path=/": [1],
      "path=/a": [3],
      "path=/a*": [2, 3],
      [`path=/b/${bin.id}/a`]: [3],
      "header=X-Event": [2, 3],
      "header=x-event:a,+b:c&header=host": [2],
      "header=constructor": [],
    };
    for (const [query, ids] of Object.entries(found)) expect(await bin.ids(`?${query}`), query).toEqual(ids);
    expect((await bin.call("/requests?method=GET")).json.cursor).toMatch(/-3$/);
    expect((await bin.call("/requests?method=PUT&limit=1")).json).toMatchObject({
      more: true,
      cursor: expect.stringMatching(/-2$/),
    });
    const awaited = bin.ids("?path=/late&wait=5000");
    await bin.hit("/early");
    await bin.hit("/late");
    expect(await awaited).toEqual([5]);
  });

  test("the signing secret is in no reply, log or export", async () => {
    const secret = "hush-hush-hush";
    const bin = await Bin.create(server, { verify: { scheme: "stripe", secret } });
    await bin.hit();
    const answers = [await bin.call("/har"), await bin.call("/requests"), await bin.call("")];
    for (const verify of [
      secret,
      { scheme: secret, secret },
      { scheme: "hmac", secret },
      { scheme: "github", secret: secret.repeat(99) },
    ])
      answers.push(await bin.set({ verify }));
    answers.push(
      await bin.call("", {
        method: "PATCH",
        type: "application/json",
        body: `{"verify":{"secret":${secret}}}`,
      }),
    );
    expect(answers.map(({ status }) => status)).toEqual([200, 200, 200, 400, 400, 400, 400, 400]);
    await server.send("/status/204");
    await server.program.logLine("/status/204");
    expect(answers.map(({ text }) => text).join() + server.program.stdout).not.toContain("hush");
  });
});

const headers = { "X-Wirebin-Token": "the-servers-token" };

eachServer(
  "a sender URL",
  ["--token=the-servers-token", "--bin=ci:k", "--log-echo", "--metrics", "--prefix=/p"],
  (server) => {
    const read = ({ id, key }: { id: string; key: string }, path: string) =>
      server.send(`/p/bins/${id}${path}`, { headers: { ...headers, "X-Wirebin-Key": key } });
    const pathOf = (url: string) => new URL(url).pathname;

    test("sends to its bin, opens nothing else, and is kept nowhere", async () => {
      const { json: bin } = await server.send("/p/bins", { method: "POST", headers });
      const [path, secret] = [pathOf(bin.sender_url), bin.sender_url.split("/").at(-1)];
      expect((await server.send(`${path}/a%2Fb/?q=1`, { headers: { Referer: bin.sender_url } })).status).toBe(
        200,
      );
      await server.send(path, { body: gzipSync(bin.sender_url), headers: { "Content-Encoding": "gzip" } });
      await server.send(`${path}/`, { body: Buffer.from([255, 0]) });

      const wrong = [];
      for (const other of [`/p/s/ci/${secret}`, `/p/s/none/${secret}`, `${path.slice(0, -1)}x`])
        wrong.push(await server.send(other));
      expect(new Set(wrong.map(({ status, text }) => status + text))).toEqual(
        new Set([`401${wrong[0]?.text}`]),
      );
      expect((await server.send(`/p/echo/${secret}?wirebin_token=${secret}`)).status).toBe(401);
      expect(
        (await server.send(`/p/bins/${bin.id}`, { headers: { ...headers, "X-Wirebin-Key": secret } })).status,
      ).toBe(401);

      const list = await read(bin, "/requests");
      expect(list.json.requests).toMatchObject([
        { sub_path: "/a%2Fb/" },
        { sub_path: "" },
        { sub_path: "/" },
      ]);
      expect(list.json.requests[1].warnings.at(-1).message).toContain("the secret of the sender URL");
      const har = await read(bin, "/har");
      await validator.har(har.json);
      expect(har.json.log.entries).toMatchObject([
        {
          request: { url: `${bin.sender_url.replace(secret, "%5Btoken%5D")}/a%2Fb/?q=1` },
          response: { status: 200 },
        },
        { request: { method: "POST" } },
        { request: { bodySize: 2, postData: { text: "/wA=", _encoding: "base64" } } },
      ]);
      const metrics = await server.send("/p/metrics", { headers });
      await server.program.logLine("/p/metrics");
      expect(list.text + har.text + metrics.text + server.program.stdout).not.toContain(
        secret.slice(-20, -1),
      );
    });

    test("a fault is recorded as the sender meets it", async () => {
      const { json: bin } = await server.send("/p/bins", {
        headers,
        ...asJson({ replies: [{ fault: "stale" }] }),
      });
      const { status, json } = await server.send(pathOf(bin.sender_url));
      const [capture] = (await read(bin, "/requests")).json.requests;
      expect([capture.reply_status, capture.reply_fault]).toEqual([status, json.fault]);
    });

    test("a declared bin has one", async () => {
      const { json } = await read({ id: "ci", key: "k" }, "");
      expect((await server.send(pathOf(json.sender_url))).json).toEqual({ id: 1 });
    });
  },
);
