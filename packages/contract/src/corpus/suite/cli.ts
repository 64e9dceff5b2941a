// npm run schema-suite -- [FOLDER] [--command COMMAND]
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { ROOT } from "../../targets.ts";
import { exitBy, fromCaller, NODE_BUNDLE } from "../options.ts";
import { DRAFTS, readGroups } from "./groups.ts";
import { type Result, runGroups } from "./run.ts";

const USUAL_FOLDER = resolve(ROOT, "../shared/json-schema-test-suite");

function print(draft: string, results: readonly Result[]): void {
  const failed = results.filter(({ failure }) => failure);
  const excepted = results.filter(({ exception }) => exception);
  const passed = results.length - failed.length - excepted.length;
  console.log(`${draft}: ${passed} pass, ${failed.length} fail, ${excepted.length} are exceptions`);
  for (const [reason, { length }] of Map.groupBy(excepted, ({ exception }) => exception))
    console.log(`  ${length} × ${reason}`);
  for (const { group, test, failure } of failed) {
    console.log(`  FAIL ${group.file}: ${group.description}: ${test.description}`);
    console.log(`    ${JSON.stringify(test.data)}: ${failure}`);
  }
}

await exitBy(async () => {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { command: { type: "string", default: NODE_BUNDLE } },
  });
  const [named, ...others] = positionals;
  if (others.length > 0) throw new Error(`expected one folder, got ${positionals.length}`);
  if (named === undefined && !existsSync(USUAL_FOLDER)) {
    console.log(`The JSON Schema Test Suite was NOT run: ${USUAL_FOLDER} is absent.`);
    return true;
  }
  const folder = named === undefined ? USUAL_FOLDER : fromCaller(named);
  let hasPassed = true;
  for (const draft of Object.keys(DRAFTS)) {
    const groups = readGroups(folder, draft);
    if (groups.length === 0) throw new Error(`${folder} has no cases for ${draft}`);
    const results = await runGroups(groups, values.command);
    print(draft, results);
    hasPassed &&= results.every(({ failure }) => !failure);
  }
  return hasPassed;
});
