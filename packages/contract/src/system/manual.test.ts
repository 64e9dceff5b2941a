// Runs the commands of the README and the recipes in order, on the Node build, and compares their output.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { promisify } from "node:util";
import { afterAll, describe, expect, test } from "vitest";
import { blocksOf, REPOSITORY, stepsOf } from "../support/manual.ts";
import { freePort } from "../support/ports.ts";

/** What `npm start` ends in. Its install and build are left out, since other tests are using their results. */
const WIREBIN = "node apps/node/dist/wirebin.mjs";
const SERVER_COMMAND = /^(?:npm start(?: --)?|wirebin)( --.*)?$/;

async function startServer(flags: string) {
  const port = await freePort();
  const mockPort = await freePort();
  const child = spawn("bash", ["-c", `exec ${WIREBIN} ${flags.replace("4010", String(mockPort))}`], {
    cwd: REPOSITORY,
    env: { ...process.env, PORT: String(port) },
    stdio: ["ignore", "ignore", "pipe"],
  });
  const closed = once(child, "close");
  let stderr = "";
  await new Promise<void>((resolve, reject) => {
    child.stderr.on("data", (chunk) => {
      stderr += chunk;
      if (stderr.includes("listening on")) resolve();
    });
    closed.then(() => reject(new Error(`wirebin ${flags} did not start: ${stderr}`)), reject);
  });
  const stop = async () => {
    child.kill();
    await closed;
  };
  return { port, mockPort, stop };
}

/** Gives stdout and stderr together, as a terminal shows them. Rejects if a command fails. */
async function runInShell(lines: string[], { port, mockPort }) {
  const script = ["exec 2>&1", "set -o pipefail", `wirebin() { ${WIREBIN} "$@"; }`, ...lines]
    .join("\n")
    .replaceAll("localhost:8000", `localhost:${port}`)
    .replaceAll("localhost:4010", `localhost:${mockPort}`);
  const { stdout } = await promisify(execFile)("bash", ["-c", script], { cwd: REPOSITORY, timeout: 20_000 });
  return stdout.trimEnd().replaceAll(`localhost:${port}`, "localhost:8000");
}

describe.each(["README.md", "docs/recipes.md", "docs/mock.md"])("%s", (page) => {
  let server: Awaited<ReturnType<typeof startServer>> | undefined;
  const exported: string[] = [];
  afterAll(() => server?.stop());

  for (const block of blocksOf(page)) {
    const title = block.text.split("\n")[0];
    if (block.whyNotRun) {
      test(`not run: ${title}`, ({ skip }) => skip(block.whyNotRun));
      continue;
    }
    test(`runs: ${title}`, async () => {
      expect(block.language, "a block is a console session, or is marked as not run").toBe("console");
      expect(block.text).toMatch(/^\$ /);
      for (const { command, output } of stepsOf(block)) {
        const start = SERVER_COMMAND.exec(command);
        if (start) {
          await server?.stop();
          server = await startServer(start[1] ?? "");
        } else if (command.startsWith("export ")) {
          exported.push(command);
        } else {
          if (!server) throw new Error(`No server was started before: ${command}`);
          expect(await runInShell([...exported, command], server), command).toBe(output);
        }
      }
    });
  }
});
