// Bundles the app in the working directory into dist/wirebin.mjs. Runs on Bun, for its bundler.
import { basename } from "node:path";

const app = basename(process.cwd());
await Bun.build({
  entrypoints: ["src/main.ts"],
  outdir: "dist",
  naming: "wirebin.mjs",
  // The Node bundle is also the package's command.
  banner: app === "node" ? "#!/usr/bin/env node" : "",
  target: app === "bun" ? "bun" : "node",
  // Names stay: Elysia reads the source of handlers, and a stack trace should be legible.
  minify: { whitespace: true, syntax: true },
});
