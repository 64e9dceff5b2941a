// Vendors' SDKs against the mock port, unchanged but for their base URL. They are installed in tests/peers.
import { mkdirSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { Program } from "../support/program.ts";
import { sampled } from "../support/suite.ts";
import { ROOT, RUNTIMES } from "../targets.ts";

const GITHUB = "tests/peers/node_modules/@octokit/openapi/generated/api.github.com.json";
const SHOP = "docs/examples/contract/shop.yaml";

async function output(command, ...args) {
  const program = new Program(command, args);
  expect(await program.exited, program.stdout + program.stderr).toBe(0);
  return program.stdout;
}

beforeAll(async () => {
  mkdirSync(`${ROOT}tests/peers/dist`, { recursive: true });
  await output("tests/peers/node_modules/.bin/oazapfts", "--optimistic", SHOP, "tests/peers/dist/shop.ts");
});

test("the programs' results have the types that the SDKs declare", async () => {
  const options =
    "--ignoreConfig --noEmit --strict --skipLibCheck --allowImportingTsExtensions --types node --module nodenext";
  expect(
    await output(`node_modules/.bin/tsc ${options}`, "tests/peers/octokit.ts", "tests/peers/shop.ts"),
  ).toBe("");
});

sampled.eachCommand("SDKs on the mock port", ({ serve, run }) => {
  const call = async (server, program) =>
    JSON.parse(await output(RUNTIMES.node, `tests/peers/${program}.ts`, (await server.mock()).url));

  test("Octokit gets results, retries a 503, and has its wrong call reported", async () => {
    const server = await serve(["--contract", GITHUB, "--mock-port", "0"]);
    const replies = [{ status: 503 }, { status: 503 }, {}];
    await server.send("/_wirebin/mock/repos/get", {
      method: "PUT",
      type: "application/json",
      body: JSON.stringify({ replies }),
    });
    expect(await call(server, "octokit")).toEqual({
      name: "octocat/Hello-World",
      created: [201, 1347],
      pull: "new-topic",
      starred: 204,
      html: "<p>Hello <strong>world</strong></p>",
      wrong: 422,
    });
    const { code, stdout } = await run(["report", server.url]);
    expect(stdout).toContain(
      "✗ issues/list: 1 of 1 request failed\n    1 × query per_page has the wrong type\n",
    );
    expect(stdout).toMatch(/\nrepos\/get +GET \/repos\/\{owner\}\/\{repo\} +3 +0\n/);
    expect(code).toBe(1);
  });

  test("a generated client gets results, and has its wrong call reported", async () => {
    const server = await serve(["--contract", SHOP, "--mock-port", "0"]);
    expect(await call(server, "shop")).toEqual({ listed: 1, status: "open", wrong: 422 });
    expect((await server.send("/constraints/report")).json).toMatchObject({
      passed: 3,
      failed: 1,
      never_called: [],
    });
  });
});
