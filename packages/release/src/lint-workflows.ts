// Checks the GitHub Actions workflows with actionlint.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createLinter } from "actionlint";
import { ROOT } from "./workspace.ts";

/** The actionlint on npm is older than GitHub's `vars` context, which holds the repository's variables. */
const FALSE_ALARM = 'undefined variable "vars"';

const folder = join(ROOT, ".github/workflows");
for (const name of readdirSync(folder)) {
  const lint = await createLinter();
  for (const { line, message } of lint(readFileSync(join(folder, name), "utf8"), name)) {
    if (message.startsWith(FALSE_ALARM)) continue;
    console.error(`${name}:${line}: ${message}`);
    process.exitCode = 1;
  }
}
