// Checks the GitHub Actions workflows with actionlint.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createLinter } from "actionlint";
import { ROOT } from "./workspace.ts";

const folder = join(ROOT, ".github/workflows");
for (const name of readdirSync(folder)) {
  const lint = await createLinter();
  for (const { line, message } of lint(readFileSync(join(folder, name), "utf8"), name)) {
    console.error(`${name}:${line}: ${message}`);
    process.exitCode = 1;
  }
}
