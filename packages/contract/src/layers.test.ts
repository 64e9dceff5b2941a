// Plants faults in a scratch workspace, to show that the rules on imports in biome.json catch each one.
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "./support/peers.ts";
import { Program } from "./support/program.ts";
import { ROOT, testsCheckout } from "./targets.ts";

const LAYER = "style/noRestrictedImports";
const CIRCLE = "suspicious/noImportCycles";
const STAR = "performance/noReExportAll";
const PLUGIN = "plugin";

const typeFrom = (from: string) => `import type { A } from "${from}"; export type B = A[];`;
const valueFrom = (from: string) => `import { a } from "${from}"; export const b = a;`;

const FILES: [path: string, source: string, brokenRule?: string][] = [
  ["packages/core/src/up.ts", valueFrom("@wirebin/input"), LAYER],
  ["packages/core/src/up.test.ts", valueFrom("@wirebin/kit/fixtures"), LAYER],
  ["packages/core/src/http/relative.ts", typeFrom("../../../kit/src/app.ts"), LAYER],
  ["packages/core/src/http/within.ts", valueFrom("../text/dict.ts")],
  ["packages/input/src/up.ts", typeFrom("@wirebin/kit"), LAYER],
  ["packages/input/src/down.ts", valueFrom("@wirebin/core")],
  ["packages/kit/src/up.ts", 'export { a } from "@wirebin/debug";', LAYER],
  ["packages/kit/src/lazy.ts", 'export const a = import("@wirebin/server");', LAYER],
  ["packages/kit/src/inline.ts", 'export type A = import("@wirebin/server").A;', PLUGIN],
  ["packages/kit/src/down.ts", valueFrom("@wirebin/input")],
  ["packages/bins/src/sideways.ts", typeFrom("@wirebin/checks"), LAYER],
  ["packages/bins/src/relative.ts", valueFrom("../../ui/src/index.ts"), LAYER],
  ["packages/brand-new/src/up.ts", valueFrom("@wirebin/server/library"), LAYER],
  ["packages/checks/src/down.ts", valueFrom("@wirebin/input")],
  ["packages/transport/src/up.ts", valueFrom("@wirebin/server"), LAYER],
  ["packages/transport/src/down.ts", valueFrom("@wirebin/wire")],
  ["packages/client/src/inside.ts", valueFrom("@wirebin/bins"), LAYER],
  ["packages/server/src/up.ts", valueFrom("@wirebin/node"), LAYER],
  ["packages/server/src/down.ts", valueFrom("@wirebin/bins")],
  ["apps/bun/src/sideways.ts", valueFrom("@wirebin/node"), LAYER],
  ["packages/contract/src/inside.ts", valueFrom("@wirebin/core"), LAYER],
  ["packages/contract/src/schemas.ts", valueFrom("@wirebin/core/schemas")],
  ["packages/wire/src/value-a.ts", valueFrom("./value-b.ts"), CIRCLE],
  ["packages/wire/src/value-b.ts", valueFrom("./value-a.ts"), CIRCLE],
  ["packages/wire/src/type-a.ts", typeFrom("./type-b.ts"), CIRCLE],
  ["packages/wire/src/type-b.ts", typeFrom("./type-a.ts"), CIRCLE],
  ["packages/wire/src/index.ts", 'export * from "./value-a.ts";', STAR],
  ["packages/ui/src/index.ts", 'export type * from "./page.ts";', PLUGIN],
];

if (testsCheckout)
  test("the linter refuses each wrong import, and no other", async () => {
    const config = { ...JSON.parse(readFileSync(join(ROOT, "biome.json"), "utf8")), vcs: undefined };
    const folder = scratch({ "biome.json": JSON.stringify(config), "package.json": "{}" });
    copyFileSync(join(ROOT, "imports.grit"), join(folder, "imports.grit"));
    for (const [path, source] of FILES) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), source);
    }
    const flags = ["--config-path", folder, "--reporter=github", "--max-diagnostics=none"];
    const biome = new Program("node_modules/.bin/biome lint", [...flags, folder]);
    expect(await biome.exited).toBe(1);
    const errors = biome.stdout.matchAll(
      /^::error title=(?:lint\/)?(\S+?),file=.*?((?:apps|packages)\/[^,]+)/gm,
    );
    expect([...errors].map(([, rule, path]) => `${path} ${rule}`).sort()).toEqual(
      FILES.flatMap(([path, , rule]) => (rule ? `${path} ${rule}` : [])).sort(),
    );
  });
