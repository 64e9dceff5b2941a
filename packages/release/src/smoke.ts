import { copyFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inScratch } from "./workspace.ts";

/** Runs a binary alone, with an empty PATH and beside files that it must ignore. Throws unless it serves. */
export function smokeTest(binary: string, runtime: string): Promise<void> {
  return inScratch(async (folder) => {
    const copy = join(folder, "wirebin");
    copyFileSync(binary, copy);
    writeFileSync(join(folder, ".env"), "WIREBIN_LOG=read-from-dotenv\n");
    writeFileSync(join(folder, "bunfig.toml"), 'preload = ["./read-from-bunfig.js"]\n');
    const child = Bun.spawn([copy, "--port", "0"], {
      cwd: folder,
      env: { PATH: "" },
      stderr: "pipe",
      timeout: 20_000,
    });
    try {
      const { value } = await child.stderr.getReader().read();
      const said = new TextDecoder().decode(value);
      const url = new RegExp(`^wirebin \\S+ \\(${runtime}\\) listening on (\\S+)`).exec(said)?.[1];
      if (!url) throw new Error(`it did not start: ${said.split("\n", 1)[0]}`);
      const echo = await (await fetch(`${url}/echo`, { method: "POST", body: "smoke" })).text();
      if (!echo.includes('"body_text":"smoke"')) throw new Error(`its echo is wrong: ${echo}`);
      child.kill("SIGTERM");
      if ((await child.exited) !== 0) throw new Error("it did not exit with 0 on SIGTERM");
    } finally {
      child.kill("SIGKILL");
    }
  });
}
