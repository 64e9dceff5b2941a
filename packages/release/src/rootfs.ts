// Lays out all that an image holds in apps/<app>/dist/image. The Dockerfiles run this.
import { copyFileSync, mkdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { buildBinary } from "./binary.ts";
import { thirdPartyNotices } from "./notices.ts";
import { type AppName, chosenApps, dist, ROOT, run, script, tool } from "./workspace.ts";

/** Gives the folder that holds `rootfs` and `volume`. */
export async function stageImage(app: AppName): Promise<string> {
  if (process.platform !== "linux")
    throw new Error("Local builds fit an image only on Linux: use docker build");
  const stage = dist(app, "image");
  rmSync(stage, { recursive: true, force: true });
  const add = (source: string, path: string): void => {
    const target = join(stage, "rootfs", path);
    mkdirSync(dirname(target), { recursive: true });
    copyFileSync(source, target);
  };
  const program = app === "deno" ? tool("deno") : await buildBinary(app);
  add(program, app === "deno" ? "deno" : "wirebin");
  if (app === "deno") {
    add(dist(app, "wirebin.mjs"), "wirebin.mjs");
    add(join(ROOT, "apps/deno/deno.json"), "deno.json");
  }
  add(join(ROOT, "LICENSE"), "LICENSE");
  await Bun.write(join(stage, "rootfs/THIRD_PARTY.txt"), thirdPartyNotices());
  for (const [library] of run("ldd", [program]).matchAll(/\/\S+(?= \(0x)/g)) add(library, library);
  // Apart from the rest, so that a Dockerfile can give it to the image's user.
  mkdirSync(join(stage, "volume/data"), { recursive: true });
  return stage;
}

if (import.meta.main) {
  await script(async () => {
    for (const app of chosenApps(process.argv.slice(2))) await stageImage(app);
  });
}
