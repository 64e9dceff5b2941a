// After `changeset version`: gives the root package the server's version, and copies every workspace's
// version into the lockfile. `npm install --package-lock-only` would do the second part, but npm 10
// then drops the `libc` fields, which choose between the glibc and musl builds of a dependency.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./workspace.ts";

interface Versioned {
  version?: string | undefined;
}

interface Lockfile extends Versioned {
  /** By folder. The root's is "". */
  packages: Record<string, Versioned>;
}

function read<T extends Versioned>(...path: string[]): T {
  return JSON.parse(readFileSync(join(ROOT, ...path), "utf8"));
}

function write(name: string, value: Versioned): void {
  writeFileSync(join(ROOT, name), `${JSON.stringify(value, null, 2)}\n`);
}

const { version } = read("packages/server/package.json");
write("package.json", { ...read("package.json"), version });

const lockfile = read<Lockfile>("package-lock.json");
for (const [folder, entry] of Object.entries(lockfile.packages)) {
  if (!folder.includes("node_modules/")) entry.version = read(folder, "package.json").version;
}
write("package-lock.json", { ...lockfile, version });
