import { describe, expect, test } from "vitest";
import { launcher } from "./support/suite.ts";
import { checkoutRuntimes } from "./targets.ts";

// The programs lie outside the workspaces, where "wirebin" names the checkout itself and no other target.
describe.each(checkoutRuntimes)("embedded [%s]", (name, runtime) => {
  const run = async (file) => {
    const command = `${runtime} tests/embedding/${file}`;
    const result = await launcher({ name, command }).run(["--not-a-flag"], { WIREBIN_PREFIX: "/unread" });
    expect(result, result.stderr).toMatchObject({ code: 0, stdout: "passed\n" });
    return result;
  };

  test("start() gives separate servers, and leaves nothing running", async () => {
    const { stderr } = await run("start.mjs");
    expect(stderr).toMatch(/^wirebin: Error: quotes \[token\]\n( +at .*\n)+$/);
  });

  test("wirebin/fetch answers a Request, and says what it cannot see", () => run("fetch.mjs"));

  if (name === "bun") test("wirebin/elysia leaves its host alone", () => run("elysia.mjs"));
});
