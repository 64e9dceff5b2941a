// npm run soak -- [case…] [--match REGEX]. Exits with 1 if a case falls short, other than by a declared blind spot.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import type { Program } from "@wirebin/contract/support/program";
import { PAIRS } from "@wirebin/contract/targets";
import { type Case, TOKEN } from "./case.ts";
import { CASES } from "./cases.ts";
import { printTable } from "./report.ts";
import { startSubject } from "./subjects.ts";
import { verdict } from "./verdict.ts";

const CASE_LIMIT_MS = 600_000;

async function attempt(
  { flags, run, command: adapt = String }: Case,
  name: string,
  command: string,
): Promise<string> {
  const { client, program } = await startSubject({ name, command: () => adapt(command) }, flags);
  const index = await client.send("/", { headers: { "X-Wirebin-Token": TOKEN } });
  const blindSpots = Object.keys(index.json.blind_spots);
  const folder = mkdtempSync(join(tmpdir(), "wirebin-"));
  const running = run({ client, program: program as Program, folder }).catch(
    (error: Error) => [error.message, false] as const,
  );
  const outcome = await Promise.race([
    running,
    sleep(CASE_LIMIT_MS, ["no result in time", false] as const, { ref: false }),
  ]);
  await program?.stop();
  rmSync(folder, { recursive: true });
  const { passes, text } = verdict(outcome, blindSpots);
  if (!passes) process.exitCode = 1;
  return text;
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { match: { type: "string", default: "" } },
});
const targets = PAIRS.filter(({ name }) => new RegExp(values.match).test(name));
if (targets.length === 0) throw new Error(`--match: no server matches "${values.match}"`);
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
