import { copyFileSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { compileBun } from "./compilers.ts";
import { smokeTest } from "./smoke.ts";
import { dist, inScratch, run } from "./workspace.ts";

export const PLATFORMS: readonly string[] = [
  "linux-x64",
  "linux-arm64",
  "linux-x64-musl",
  "linux-arm64-musl",
  "darwin-x64",
  "darwin-arm64",
  "windows-x64",
  "windows-arm64",
];

/** Compiles the Bun app for a platform, onto the Bun from that platform's npm package. */
export function crossCompile(platform: string): Promise<string> {
  if (!PLATFORMS.includes(platform)) throw new Error(`expected all or one of ${PLATFORMS.join(", ")}`);
  const suffix = platform.startsWith("windows") ? ".exe" : "";
  const binary = dist("bun", `wirebin-${platform}${suffix}`);
  rmSync(binary, { force: true });
  return inScratch(async (scratch) => {
    const name = `@oven/bun-${platform.replace("arm64", "aarch64")}@${Bun.version}`;
    run("tar", ["xzf", run("npm", ["pack", "--silent", name], scratch).trim()], scratch);
    const base = join(scratch, `package/bin/bun${suffix}`);
    const candidate = join(scratch, `candidate${suffix}`);
    const isNative = platform === `${process.platform}-${process.arch}`;
    await compileBun(
      candidate,
      isNative ? undefined : { target: `bun-${platform}` as Bun.Build.CompileTarget, executablePath: base },
    );
    if (isNative) await smokeTest(candidate, "bun");
    else inspect(readFileSync(candidate), readFileSync(base));
    copyFileSync(candidate, binary);
    return binary;
  });
}

/** All that can be checked of a binary that does not run here. */
function inspect(binary: Buffer, base: Buffer): void {
  if (!binary.subarray(0, 8).equals(base.subarray(0, 8))) throw new Error("the output is in another format");
  if (!binary.includes("WIREBIN_")) throw new Error("the output does not hold the program");
}
