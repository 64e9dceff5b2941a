import { copyFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { COMPILERS } from "./compilers.ts";
import { smokeTest } from "./smoke.ts";
import { type AppName, dist, inScratch } from "./workspace.ts";

/** Compiles an app. The file gets the binary's name only once it has passed the smoke test. */
export function buildBinary(app: AppName): Promise<string> {
  const binary = dist(app, "wirebin");
  rmSync(binary, { force: true });
  return inScratch(async (scratch) => {
    const candidate = join(scratch, "candidate");
    await COMPILERS[app](candidate, scratch);
    await smokeTest(candidate, app).catch((error: Error) => {
      throw new Error(`compiled, but the output failed its smoke test and was deleted: ${error.message}`);
    });
    copyFileSync(candidate, binary);
    return binary;
  });
}
