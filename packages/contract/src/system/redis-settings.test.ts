import { expect, test } from "vitest";
import { Bin } from "../support/bin.ts";
import { startRedis } from "../support/redis.ts";
import { sampled } from "../support/suite.ts";

sampled.eachCommand("a bin's settings in Redis", ({ serve }) => {
  test("replicas share a sequence, and a stranger's settings do not reach a declared bin", async () => {
    const { flags } = await startRedis();
    const [one, two] = await Promise.all([serve(flags), serve(flags)]);
    const statuses = [500, 501, 502, 503, 504, 505];
    const replies = statuses.map((status) => ({ status }));
    await Bin.create(one, { name: "ci", replies, verify: { scheme: "github", secret: "s" } });
    const answers = await Promise.all(statuses.map((_status, at) => (at % 2 ? one : two).send("/b/ci")));
    expect(answers.toSorted((a, b) => a.json.id - b.json.id).map(({ status }) => status)).toEqual(statuses);

    const declared = new Bin(await serve([...flags, "--bin", "ci:k"]), { id: "ci", key: "k" });
    expect(Object.keys((await declared.call("")).json)).toEqual(["id", "url", "reply", "expires_at"]);
    expect((await declared.hit()).status).toBe(200);
  });
});
