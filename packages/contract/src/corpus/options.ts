import { resolve } from "node:path";
import { BUNDLES } from "../targets.ts";

/** What `--command` is by default. */
export const NODE_BUNDLE: string = BUNDLES.find(({ name }) => name === "node")?.command ?? "";

/** A path as the caller meant it: npm runs a script at the root, and keeps the caller's folder in INIT_CWD. */
export function fromCaller(path: string): string {
  return resolve(process.env.INIT_CWD ?? "", path);
}

export function wholeNumber(flag: string, text: string, least: number): number {
  if (!/^\d+$/.test(text) || Number(text) < least)
    throw new Error(`${flag}: expected a whole number from ${least}, got "${text}"`);
  return Number(text);
}

/** Exits with 0 if the run passes, with 1 if it fails, and with 2 if it cannot be made. */
export async function exitBy(run: () => Promise<boolean>): Promise<void> {
  try {
    process.exitCode = (await run()) ? 0 : 1;
  } catch (error) {
    console.error((error as Error).message);
    process.exitCode = 2;
  }
}
