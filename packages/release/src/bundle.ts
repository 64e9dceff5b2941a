// Bundles the app in the working directory into dist/wirebin.mjs. Runs on Bun, for its bundler.
import { basename } from "node:path";
import { BUNDLING } from "./bundler.ts";

const app = basename(process.cwd());
await Bun.build({
  ...BUNDLING,
  entrypoints: ["src/main.ts"],
  outdir: "dist",
  naming: "wirebin.mjs",
  // The Node bundle is also the package's command.
  banner: app === "node" ? "#!/usr/bin/env node" : "",
  target: app === "bun" ? "bun" : "node",
});
