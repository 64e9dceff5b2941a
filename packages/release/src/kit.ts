// Builds the importable part of the package into packages/release/dist: an entry per runtime,
// `wirebin/elysia` and `wirebin/fetch`, and the types.
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { BUNDLING } from "./bundler.ts";
import { bundleTypes } from "./kit-types.ts";
import { thirdPartyNotices } from "./notices.ts";
import { APPS, ROOT } from "./workspace.ts";

const out = join(ROOT, "packages/release/dist");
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

await bundleTypes(join(out, "types"), EMBEDDED);
