import { copyFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { BUNDLING, librariesAsText } from "./bundler.ts";
import { type AppName, dist, ROOT, run, tool } from "./workspace.ts";

/** Turns an app's bundle into an executable at `output`, using `scratch` as it likes. */
type Compiler = (output: string, scratch: string) => void | Promise<void>;

/** Deno's compiler could not get the runtime that it puts into a binary. */
export class MissingDenort extends Error {}

/** Compiles the Bun app onto the running Bun, or onto another platform's. */
export async function compileBun(outfile: string, foreign?: Bun.CompileBuildOptions): Promise<void> {
  await Bun.build({
    ...BUNDLING,
    entrypoints: [join(ROOT, "apps/bun/src/main.ts")],
    plugins: [...BUNDLING.plugins, await librariesAsText()],
    format: "esm",
    // Bytecode spares the parsing at each start. It is left out where the result cannot be tried.
    bytecode: foreign === undefined,
    compile: { outfile, autoloadDotenv: false, autoloadBunfig: false, ...foreign },
  });
}

function compileNode(output: string, scratch: string): void {
  const executable = join(scratch, "node");
  copyFileSync(tool("node"), executable);
  // Before the injection: stripping afterwards would damage what was injected.
  if (process.platform === "linux" && Bun.which("strip")) run("strip", [executable]);
  else console.error("node: not stripped (that takes Linux and binutils), so about 33 MB larger");
  const main = dist("node", "wirebin.mjs");
  const config = {
    main,
    mainFormat: "module",
    executable,
    output,
    useCodeCache: true,
    disableExperimentalSEAWarning: true,
  };
  writeFileSync(join(scratch, "sea.json"), JSON.stringify(config));
  run(tool("node"), ["--build-sea", join(scratch, "sea.json")]);
  if (process.platform === "darwin") run("codesign", ["--sign", "-", "--force", output]);
}

function compileDeno(output: string, scratch: string): void {
  // Away from the workspace, whose node_modules Deno would embed.
  copyFileSync(dist("deno", "wirebin.mjs"), join(scratch, "wirebin.mjs"));
  copyFileSync(join(ROOT, "apps/deno/deno.json"), join(scratch, "deno.json"));
  try {
    run(
      tool("deno"),
      ["compile", "-P", "--no-prompt", "--no-check", "--output", output, "wirebin.mjs"],
      scratch,
    );
  } catch (error) {
    if (process.env.DENORT_BIN || !/denort/.test((error as Error).message)) throw error;
    const version = run(tool("deno"), ["--version"]).split(" ")[1];
    throw new MissingDenort(
      `not built. deno compile needs the runtime "denort", and could not download it. Take the denort archive for this platform from the Deno ${version} release, unpack it, and set DENORT_BIN to the file.`,
    );
  }
}

export const COMPILERS: Record<AppName, Compiler> = {
  bun: (output) => compileBun(output),
  node: compileNode,
  deno: compileDeno,
};
