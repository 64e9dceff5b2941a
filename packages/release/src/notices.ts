import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./workspace.ts";

interface Locked {
  readonly version?: string;
  readonly license?: string;
  readonly dev?: boolean;
  readonly link?: boolean;
}

/** The licences of the libraries that a build may hold, which have to travel with it. */
export function thirdPartyNotices(): string {
  const { packages } = JSON.parse(readFileSync(join(ROOT, "package-lock.json"), "utf8")) as {
    packages: Record<string, Locked>;
  };
  const notices = Object.entries(packages).flatMap(([path, { version, license, dev, link }]) => {
    // TypeScript is only a peer of Elysia's, and in no build.
    if (
      !path.includes("node_modules/") ||
      dev ||
      link ||
      path.includes("typescript") ||
      !existsSync(join(ROOT, path))
    )
      return [];
    const file = readdirSync(join(ROOT, path)).find((name) => /^licen[sc]e/i.test(name));
    const text = file ? readFileSync(join(ROOT, path, file), "utf8").trim() : `Licence: ${license}`;
    return [`== ${path.replace(/.*node_modules\//, "")} ${version}\n\n${text}\n`];
  });
  return notices.join("\n");
}
