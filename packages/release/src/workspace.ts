import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

export const ROOT: string = resolve(import.meta.dirname, "../../..");
export const APPS = ["bun", "node", "deno"] as const;
export type AppName = (typeof APPS)[number];

/** A path in an app's output folder. */
export function dist(app: AppName, name: string): string {
  return join(ROOT, "apps", app, "dist", name);
}

/** One of the pinned tools. */
export function tool(name: string): string {
  return join(ROOT, "node_modules/.bin", name);
}

/** The apps that a command line names; all if it names none. */
export function chosenApps(names: readonly string[]): readonly AppName[] {
  const unknown = names.find((name) => !APPS.includes(name as AppName));
  if (unknown) throw new Error(`expected ${APPS.join(", ")}, got "${unknown}"`);
  return names.length > 0 ? (names as AppName[]) : APPS;
}

/** Runs a command and gives its stdout, or throws with all that it printed. */
export function run(command: string, args: readonly string[], cwd: string = ROOT): string {
  const { status, stdout, stderr, error } = spawnSync(command, args, {
    cwd,
    encoding: "utf8",
    maxBuffer: 1e8,
  });
  if (status !== 0)
    throw new Error(`${command} ${args[0]} failed: ${error?.message ?? stdout + stderr}`.trim());
  return stdout;
}

/** Lends an empty folder. */
export async function inScratch<T>(use: (folder: string) => T | Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), "wirebin-"));
  try {
    return await use(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** A size as the docs give it. */
export function megabytes(bytes: number): string {
  return `${(bytes / 1e6).toFixed(1)} MB`;
}

/** Runs a script's work, and reports a failure without a stack trace. */
export async function script(work: () => Promise<void>): Promise<void> {
  await work().catch((error: Error) => {
    console.error(error.message);
    process.exitCode = 1;
  });
}
