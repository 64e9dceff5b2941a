// Bundles the app in the working directory into dist/wirebin.mjs. Runs on Bun, for its bundler.
import { chmodSync } from "node:fs";
import { basename } from "node:path";
import { BUNDLING, librariesAsText } from "./bundler.ts";

const app = basename(process.cwd());
const { outputs } = await Bun.build({
  ...BUNDLING,
  plugins: [...BUNDLING.plugins, await librariesAsText()],
  entrypoints: ["src/main.ts"],
  // The Node bundle is also the package's command.
  banner: app === "node" ? "#!/usr/bin/env node" : "",
  target: app === "bun" ? "bun" : "node",
});
// One character beyond ASCII would make an engine keep the whole text at two bytes a character.
const ascii = (await outputs[0]?.text())?.replace(
  /[\u0080-\uffff]/g,
  (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
);
await Bun.write("dist/wirebin.mjs", ascii ?? "");
// npm makes a command executable only as it links it, and a global install from git links it before it is unpacked.
if (app === "node") chmodSync("dist/wirebin.mjs", 0o755);
