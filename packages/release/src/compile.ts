// npm run compile -- [bun] [node] [deno] | --platform NAME|all
import { statSync } from "node:fs";
import { relative } from "node:path";
import { parseArgs } from "node:util";
import { buildBinary } from "./binary.ts";
import { MissingDenort } from "./compilers.ts";
import { crossCompile, PLATFORMS } from "./cross.ts";
import { chosenApps, megabytes, ROOT, script } from "./workspace.ts";

await script(async () => {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { platform: { type: "string" } },
  });
  const platforms = values.platform === "all" ? PLATFORMS : values.platform && [values.platform];
  const jobs = platforms
    ? platforms.map((name) => ({ name, build: () => crossCompile(name) }))
    : chosenApps(positionals).map((name) => ({ name, build: () => buildBinary(name) }));
  for (const { name, build } of jobs) {
    try {
      const binary = await build();
      console.log(`${name}: ${relative(ROOT, binary)}, ${megabytes(statSync(binary).size)}`);
    } catch (error) {
      console.error(`${name}: ${(error as Error).message}`);
      // A missing denort fails the run only for those who asked for Deno by name.
      if (!(error instanceof MissingDenort) || positionals.length > 0) process.exitCode = 1;
    }
  }
});
