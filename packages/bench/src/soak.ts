// npm run soak -- [case…] [--match REGEX]. Exits with 1 if a case falls short.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import type { Program } from "@wirebin/contract/support/program";
import { BUNDLES } from "@wirebin/contract/targets";
import { CASES, type Case } from "./cases.ts";
import { printTable } from "./report.ts";
import { startSubject } from "./subjects.ts";

const CASE_LIMIT_MS = 300_000;

async function attempt({ flags, run }: Case, name: string, command: string): Promise<string> {
  const { client, program } = await startSubject({ name, command: () => command }, flags);
  const folder = mkdtempSync(join(tmpdir(), "wirebin-"));
  const outcome = run({ client, program: program as Program, folder }).catch(
    (error: Error) => [error.message, false] as const,
  );
  const [result, isGood] = await Promise.race([
    outcome,
    sleep(CASE_LIMIT_MS, ["no result in time", false] as const, { ref: false }),
  ]);
  await program?.stop();
  rmSync(folder, { recursive: true });
  if (!isGood) process.exitCode = 1;
  return isGood ? result : `**falls short:** ${result}`;
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { match: { type: "string", default: "" } },
});
const targets = BUNDLES.filter(({ name }) => new RegExp(values.match).test(name));
const rows: string[][] = [];
for (const key of positionals.length > 0 ? positionals : Object.keys(CASES)) {
  const chosen = CASES[key];
  if (!chosen) throw new Error(`expected ${Object.keys(CASES).join(", ")}, got "${key}"`);
  const row = [chosen.title];
  for (const { name, command = "" } of targets) {
    row.push(await attempt(chosen, name, command));
    console.error(`${key}, ${name}: ${row.at(-1)}`);
  }
  rows.push(row);
}
printTable("Load and faults", ["case", ...targets.map(({ name }) => name)], rows);
