// npm run images -- [bun] [node] [deno] [--engine docker|buildah]: builds wirebin:<app> from local builds.
import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";
import { parseArgs } from "node:util";
import manifest from "../package.json" with { type: "json" };
import { stageImage } from "./rootfs.ts";
import { chosenApps, dist, megabytes, run, script } from "./workspace.ts";

// Only Docker's format has a HEALTHCHECK.
const BUILD = { docker: ["build"], buildah: ["bud", "--format", "docker", "--isolation", "chroot"] };

await script(async () => {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { engine: { type: "string" } },
  });
  const engines = (["docker", "buildah"] as const).filter((name) => name === (values.engine ?? name));
  const engine = engines.find((name) => spawnSync(name, ["info"]).status === 0);
  if (!engine) throw new Error("Neither a Docker engine nor buildah works here; install one of them");
  for (const app of chosenApps(positionals)) {
    const tag = `wirebin:${app}`;
    const inPlaceOfBuildStage = ["--build-context", `build=${await stageImage(app)}`];
    const naming = ["--build-arg", `VERSION=${manifest.version}`, "-t", tag];
    run(engine, [...BUILD[engine], ...inPlaceOfBuildStage, ...naming, "-f", `apps/${app}/Dockerfile`, "."]);
    const archive = dist(app, "image.tar");
    if (engine === "buildah") run(engine, ["push", tag, `oci-archive:${archive}`]);
    else run("sh", ["-c", 'docker save "$0" | gzip > "$1"', tag, archive]);
    console.log(`${tag}: ${megabytes(statSync(archive).size)} compressed, built with ${engine}`);
  }
});
