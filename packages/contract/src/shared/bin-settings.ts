// What each store has to do for a bin's settings. `binTests` runs these.
import { createHmac } from "node:crypto";
import { expect, test } from "vitest";
import { Bin } from "../support/bin.ts";
import type { Server } from "../support/suite.ts";

export function settingsTests(serve: (...flags: string[]) => Promise<Server>): void {
  test("settings are merged by name, and replies come in turn", async () => {
    const server = await serve();
    const replies = [{ status: 500 }, { status: 429, body: "later" }, { status: 202 }];
    const bin = await Bin.create(server, { replies, verify: { scheme: "github", secret: "hush-hush" } });
    const changed = await bin.set({ answer_challenges: true });
    expect(changed.json).toMatchObject({ replies, verify: { scheme: "github" }, answer_challenges: true });
    expect(changed.text).not.toContain("hush");

    await bin.hit("", { method: "OPTIONS", headers: { "Access-Control-Request-Method": "POST" } });
    await bin.hit("?hub.challenge=1");
    const answers = await Promise.all(Array.from({ length: 5 }, () => bin.hit()));
    expect(answers.map(({ status }) => status).sort()).toEqual([202, 202, 202, 429, 500]);
    const statuses = (await bin.requests()).map(({ reply_status }) => reply_status);
    expect(statuses).toEqual([204, 200, 500, 429, 202, 202, 202]);

    await bin.set({ replies });
    const headers = {
      "X-Hub-Signature-256": `sha256=${createHmac("sha256", "hush-hush").update("a").digest("hex")}`,
    };
    expect((await bin.hit("", { body: "a", headers })).status).toBe(500);
    const { json } = await bin.set({ replies: null, verify: null });
    expect(Object.keys(json)).toEqual(["id", "url", "reply", "answer_challenges", "expires_at"]);
    expect((await bin.hit("", { body: "a", headers })).status).toBe(200);
    expect((await bin.requests("?after=7")).map(({ signature }) => signature)).toEqual([
      { scheme: "github", valid: true },
      { scheme: "github", valid: null },
    ]);
  });

  test("a secret that is set later checks what is stored", async () => {
    const bin = await Bin.create(await serve());
    const time = Math.floor(Date.now() / 1000);
    const body = '{"id":9007199254740993,"signature":{}}';
    const headers = {
      "Stripe-Signature": `t=${time},v1=${createHmac("sha256", "hush").update(`${time}.${body}`).digest("hex")}`,
    };
    await bin.hit("", { body, type: "application/json", headers });
    expect((await bin.set({ verify: { scheme: "stripe" } })).status).toBe(400);
    for (const [secret, valid] of [
      ["wrong", false],
      ["hush", true],
    ]) {
      await bin.set({ verify: { scheme: "stripe", secret } });
      expect(await bin.requests()).toMatchObject([{ signature: { valid } }]);
    }
    expect((await bin.call("/requests")).text).toContain(`"body_json":${body}`);
    expect((await bin.call("/har")).json.log.entries[0]._signature.valid).toBe(true);
  });

  test("a refused request takes no turn, and a declared bin keeps its settings", async () => {
    const bin = new Bin(await serve("--max-bin-bytes", "4000", "--bin", "ci:k"), { id: "ci", key: "k" });
    await bin.set({ replies: [{ status: 500 }, { status: 201 }] });
    expect((await bin.hit("", { body: "a".repeat(5000) })).status).toBe(413);
    expect([(await bin.hit()).status, (await bin.hit()).status]).toEqual([500, 201]);
  });
}
