// npm run contract -- [--url URL]… [--command COMMAND]… [--node-20 COMMAND]… [test files]
import { spawnSync } from "node:child_process";
import { parseArgs } from "node:util";
import { ROOT, type Target } from "./targets.ts";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    url: { type: "string", multiple: true, default: [] },
    command: { type: "string", multiple: true, default: [] },
    "node-20": { type: "string", multiple: true, default: [] },
  },
});
const targets: Target[] = [
  ...values.url.map((url) => ({ name: url, url: url.replace(/\/$/, "") })),
  ...values.command.map((command) => ({ name: command, command })),
  ...values["node-20"].map((command) => ({ name: command, command, isNode20: true })),
];
const env = targets.length > 0 ? { ...process.env, CONTRACT_TARGETS: JSON.stringify(targets) } : process.env;
const options = { cwd: `${ROOT}packages/contract`, env, stdio: "inherit" } as const;
process.exit(spawnSync("vitest", ["run", ...positionals], options).status ?? 1);
