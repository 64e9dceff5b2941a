import { expect, onTestFinished, test } from "vitest";
import { Server } from "./support/suite.ts";
import { targets } from "./targets.ts";

// All targets in one test, so that they wait at the same time.
test("the full 30 s of /delay work, and more is capped", async () => {
  const waits = targets.map(async (target) => {
    const server = new Server();
    onTestFinished(() => server.stop());
    await server.start(target);
    const started = performance.now();
    const answers = await Promise.all([
      server.send("/delay/999999"),
      server.send("/delay/30000", { body: "unread" }),
    ]);
    return [target.name, answers.map(({ text }) => text), performance.now() - started >= 30_000];
  });
  const text = '{"delayed_ms":30000}\n';
  expect(await Promise.all(waits)).toEqual(targets.map(({ name }) => [name, [text, text], true]));
});
