import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { Program } from "../support/program.ts";
import { RUNTIMES } from "../targets.ts";
import { DRAFTS } from "./suite/groups.ts";
import { documentWith, takingJson } from "./testing.ts";

const folder = mkdtempSync(join(tmpdir(), "wirebin-corpus-"));
afterAll(() => rmSync(folder, { recursive: true }));

function write(path, content) {
  mkdirSync(dirname(join(folder, path)), { recursive: true });
  writeFileSync(join(folder, path), typeof content === "string" ? content : JSON.stringify(content));
}

async function run(script, ...args) {
  const program = new Program(`${RUNTIMES.node} packages/contract/src/corpus/${script}`, args, {
    INIT_CWD: folder,
  });
  return { code: await program.exited, output: program.stdout + program.stderr };
}

/** The command for a server that handles every request with this code. */
function stub(name, handler) {
  write(
    `${name}.cjs`,
    `const server = require("node:http").createServer((request, response) => { ${handler} });
    server.listen(0, "127.0.0.1", () => process.stderr.write(("listening on http://127.0.0.1:" + server.address().port + "\\n").repeat(2)));`,
  );
  return `${RUNTIMES.node} ${join(folder, `${name}.cjs`)}`;
}

const acceptsAll = stub("accepts", 'response.end("{}")');
write(
  "api/main.json",
  documentWith({ "/a": { post: takingJson({ $ref: "parts/count.yml" }, { example: 7 }) } }),
);
write("api/parts/count.yml", "type: integer\nmaximum: 5\n");

test("the corpus passes a right server, and skips files that are no contracts", async () => {
  const { code, output } = await run("cli.ts", "api");
  expect(output).toMatch(/1 {2}files +skipped: no contract/);
  expect(output).toMatch(/agreed +both accept the body[\s\S]*agreed +both refuse the body/);
  expect(code).toBe(0);
});

test.each([
  [
    "accepts everything",
    acceptsAll,
    /--data-raw 7\n +Ajv: invalid: must be <= 5 \(example body\)\n +wirebin: 200/,
  ],
  ["crashes", stub("crashes", "process.exit(1)"), /POST \/a: no reply/],
  ["does not start", "false", /the contract is not served: exit code 1/],
])("the corpus fails a server that %s", async (_title, command, message) => {
  expect(await run("cli.ts", "api", "--all", "--command", command)).toEqual({
    code: 1,
    output: expect.stringMatching(message),
  });
});

test("the corpus does not pass when there is nothing to judge", async () => {
  expect(await run("cli.ts", "api/parts")).toEqual({ code: 2, output: expect.stringMatching(/^Found no /) });
});

test("the suite's runner fails on a wrong verdict, and not on an exception", async () => {
  const group = (description) => ({
    description,
    schema: { type: "string" },
    tests: [{ description: "a number", data: 1, valid: false }],
  });
  for (const draft of Object.keys(DRAFTS)) write(`suite/tests/${draft}/refRemote.json`, [group("remote")]);
  write("suite/tests/draft7/type.json", [group("strings")]);
  const { code, output } = await run("suite/cli.ts", "suite", "--command", acceptsAll);
  expect(output.match(/FAIL .*/g)).toEqual(["FAIL type.json: strings: a number"]);
  expect(output).toContain("draft7: 0 pass, 1 fail, 1 are exceptions");
  expect(code).toBe(1);
});
