// Installs what is missing and, given an app's name or *, builds it, with any further tasks. Plain JavaScript without
// imports from packages, because it runs on a bare Node 20 before anything is installed.
import { spawnSync } from "node:child_process";
import { existsSync, statSync } from "node:fs";
import { removeLinkToClone } from "./global-link.mjs";

/**
 * Runs a step, and shows its output only if it fails: stdout belongs to the request log.
 * @param {string} command
 * @param {string[]} args
 */
function step(command, args) {
  const env = { TURBO_TELEMETRY_DISABLED: "1", ...process.env };
  const { status, stdout, stderr, error } = spawnSync(command, args, {
    env,
    encoding: "utf8",
    maxBuffer: 1e8,
  });
  if (status === 0) return;
  console.error(`${stdout ?? ""}${stderr ?? ""}${command} ${args.join(" ")} failed`, error?.message ?? "");
  process.exit(1);
}

function isInstalled() {
  const record = "node_modules/.package-lock.json";
  const needed = [record, "node_modules/.bin/turbo", "node_modules/node/bin/node"];
  return needed.every(existsSync) && statSync(record).mtimeMs >= statSync("package-lock.json").mtimeMs;
}

// The install below runs the `prepare` script, which is this file again.
if (process.env.READY_IS_INSTALLING) process.exit(0);
removeLinkToClone();
if (!isInstalled()) {
  process.env.READY_IS_INSTALLING = "1";
  if (process.stderr.isTTY) console.error("Installing dependencies and the three runtimes…");
  // An outer `npm pack --dry-run` or `npm install --global` hands its flags down.
  step("npm", ["ci", "--include=dev", "--dry-run=false", "--global=false"]);
}
const [app, ...tasks] = process.argv.slice(2);
if (app) step("node_modules/.bin/turbo", ["run", "build", ...tasks, `--filter=./apps/${app}`]);
