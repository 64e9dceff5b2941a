// Builds the importable part of the package into packages/release/dist: an entry per runtime,
// `wirebin/elysia` and `wirebin/fetch`, and the types.
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { BUNDLING } from "./bundler.ts";
import { thirdPartyNotices } from "./notices.ts";
import { APPS, ROOT, run, tool } from "./workspace.ts";

const out = join(ROOT, "packages/release/dist");
const types = join(out, "types");
rmSync(out, { recursive: true, force: true });

const EMBEDDED = ["elysia", "fetch"];

await Bun.build({
  entrypoints: [
    ...APPS.map((app) => join(ROOT, "apps", app, "src/kit.ts")),
    ...EMBEDDED.map((name) => join(ROOT, `packages/server/src/embed/${name}.ts`)),
  ],
  root: ROOT,
  outdir: out,
  naming: { entry: "[dir]/[name].js", chunk: "shared/[hash].js" },
  target: "node",
  splitting: true,
  ...BUNDLING,
});

// For Jest, which by default loads nothing but CommonJS.
await Bun.build({
  entrypoints: [join(ROOT, "apps/node/src/kit.ts")],
  outdir: out,
  naming: "kit.cjs",
  target: "node",
  format: "cjs",
  ...BUNDLING,
});

writeFileSync(join(out, "THIRD_PARTY.txt"), thirdPartyNotices());

const emit = ["--noEmit", "false", "--declaration", "--emitDeclarationOnly", "--stripInternal"];
for (const project of ["packages/core", "packages/input", "packages/kit", "packages/server"]) {
  run(tool("tsc"), ["-p", project, ...emit, "--rootDir", "packages", "--outDir", join(out, "all")]);
}
// TypeBox's types come along, so that the package needs no dependency.
const typebox = join(ROOT, "node_modules/@sinclair/typebox");
cpSync(join(typebox, "build/esm"), join(out, "all/typebox"), { recursive: true });
cpSync(join(typebox, "license"), join(types, "typebox/LICENSE"));

const PACKAGES: Record<string, string> = {
  "@wirebin/core": "core/src/index.js",
  "@wirebin/input": "input/src/index.js",
  "@wirebin/kit": "kit/src/index.js",
  "@wirebin/kit/api": "kit/src/api.js",
  "@sinclair/typebox": "typebox/index.mjs",
};
const entry = `export * from "./server/src/library.js";
export declare const serve: import("./server/src/library.js").Serve;
export declare const start: import("./server/src/embed/types.js").Start;
`;
writeFileSync(join(out, "all/index.d.ts"), entry);

// Copies the declarations that the entry leads to, with every import made relative.
const reached = new Set(["index.d.ts", ...EMBEDDED.map((name) => `server/src/embed/${name}.d.ts`)]);
for (const file of reached) {
  const text = readFileSync(join(out, "all", file), "utf8").replace(
    /(from |import |import\()["']([@.][^"']*)["']/g,
    (_all, lead: string, name: string) => {
      const target = PACKAGES[name] ?? join(dirname(file), name).replace(/\.ts$/, ".js");
      reached.add(target.replace(/\.(m?)js$/, ".d.$1ts"));
      return `${lead}"./${relative(dirname(file), target)}"`;
    },
  );
  await Bun.write(join(types, file), text);
}
rmSync(join(out, "all"), { recursive: true });
