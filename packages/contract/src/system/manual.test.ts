// Runs the commands of the README and the guides in order, on the Node build, and compares their output.
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { blocksOf, pagesIn, patternOf, REPOSITORY, stepsOf } from "../support/manual.ts";
import { listening, scratch } from "../support/peers.ts";
import { freePort } from "../support/ports.ts";
import { Program, until } from "../support/program.ts";

/** The Node that runs npm is the reader's own, which in CI is the oldest that we support. */
const NODE = process.env.npm_node_execpath ?? process.execPath;
const SERVER_COMMAND = /^(?:npm start(?: --)?|wirebin)( --.*)?$/;
const INTERRUPT = "\n^C";
/** Blocks that show a file or a value, and hold no commands. */
const NOT_COMMANDS = ["nginx"];

/** A reader's terminals, in a folder that has the examples. The manual's ports are swapped for free ones. */
async function terminals() {
  const ports = { 8000: await freePort(), 8080: await freePort(), 4010: await freePort() };
  const toReal = (text) => text.replace(/\b(8000|8080|4010)\b(?!-)/g, (port) => ports[port]);
  const toWritten = (text) =>
    Object.entries(ports).reduce((rest, [written, real]) => rest.replaceAll(`:${real}`, `:${written}`), text);

  const folder = scratch();
  cpSync(join(REPOSITORY, "docs/examples"), join(folder, "docs/examples"), { recursive: true });
  const config = join(folder, "docs/examples/nginx.conf");
  writeFileSync(config, toReal(readFileSync(config, "utf8")));
  // What `npm start` ends in. Its install and build are left out, since other tests are using their results.
  const bundle = join(REPOSITORY, "apps/node/dist/wirebin.mjs");
  writeFileSync(join(folder, "wirebin"), `#!/bin/sh\nexec '${NODE}' '${bundle}' "$@"\n`, { mode: 0o755 });
  const env = {
    PORT: String(ports[8000]),
    TMPDIR: folder,
    PATH: [folder, dirname(NODE), process.env.PATH].join(delimiter),
  };

  /** A program's stdout has its stderr too, as a terminal shows them. */
  const open = (lines) => {
    const script = ["exec 2>&1", "set -o pipefail", `cd '${folder}'`, ...lines.map(toReal)].join("\n");
    const program = new Program("bash", ["-c", script], env);
    onTestFinished(() => program.stop());
    return program;
  };
  const exported = [];
  let server: Program | undefined;

  return async function run({ command, output }) {
    const flags = SERVER_COMMAND.exec(command);
    if (flags) {
      await server?.stop();
      server = open([`exec wirebin ${flags[1] ?? ""}`]);
      await until(() => server.stdout.includes("listening on"), command);
    } else if (command.startsWith("nginx ")) await listening(open([`exec ${command}`]), ports[8080]);
    else if (command.startsWith("export ")) exported.push(command);
    else if (output.endsWith(INTERRUPT)) {
      const program = open([...exported, `exec ${command}`]);
      const expected = patternOf(output.slice(0, -INTERRUPT.length));
      await expect.poll(() => toWritten(program.stdout), { timeout: 20_000 }).toMatch(expected);
      program.child.kill("SIGINT");
      expect(await program.exited, command).toBe(0);
    } else {
      const program = open([...exported, command]);
      const code = await program.exited;
      // curl ends its output with a newline only if the reply does.
      expect(toWritten(program.stdout).replace(/(?<=.)$/, "\n"), command).toMatch(patternOf(output));
      expect(code, command).toBe(0);
    }
  };
}

test.each(["README.md", ...pagesIn("docs/guides")])("the commands of %s", async (page) => {
  const run = await terminals();
  const blocks = blocksOf(page).filter(
    ({ whyNotRun, language }) => !whyNotRun && !NOT_COMMANDS.includes(language),
  );
  expect(blocks).not.toEqual([]);
  for (const block of blocks) {
    expect(block.language, "a block is a console session, or is marked as not run").toBe("console");
    expect(block.text).toMatch(/^\$ /);
    for (const step of stepsOf(block)) await run(step);
  }
});
