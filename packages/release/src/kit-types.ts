import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { build, type Plugin } from "rolldown";
import { dts } from "rolldown-plugin-dts";
import { inScratch, ROOT, run, tool } from "./workspace.ts";

const EMIT = ["--noEmit", "false", "--declaration", "--emitDeclarationOnly", "--stripInternal"];

/** The declarations of `wirebin` itself: the library, and what each runtime's entry adds to it. */
const INDEX = `import type { Serve, Start } from "./server/src/library.js";
export * from "./server/src/library.js";
export declare const serve: Serve;
export declare const start: Start;
`;

/** A TypeBox function that has the name of a global type which its file also uses. */
const NAMED_AS_GLOBAL =
  /export declare function (Date|Omit|Parameters|Pick|Promise|Record|RegExp|Uint8Array)\b/g;

/**
 * Declares those functions under other names, and exports them under their own. The bundler does not tell
 * a type from a value of the same name, and would point uses of the global type at the function.
 */
const keepGlobalTypes: Plugin = {
  name: "keep-global-types",
  transform(code) {
    const names = new Set(Array.from(code.matchAll(NAMED_AS_GLOBAL), ([, name]) => name));
    const exported = Array.from(names, (name) => `\nexport { ${name}Schema as ${name} };`);
    return code.replace(NAMED_AS_GLOBAL, "declare function $1Schema") + exported.join("");
  },
};

/**
 * Writes `index.d.ts`, a file for each of the `embedded` entries, and the declarations that they share.
 * TypeBox's are among those, so that the package needs no dependency.
 */
export function bundleTypes(folder: string, embedded: readonly string[]): Promise<void> {
  return inScratch(async (emitted) => {
    for (const name of ["core", "input", "kit", "server"])
      run(tool("tsc"), ["-p", `packages/${name}`, ...EMIT, "--rootDir", "packages", "--outDir", emitted]);
    writeFileSync(join(emitted, "index.d.ts"), INDEX);
    const inputs = ["index", ...embedded.map((name) => `server/src/embed/${name}`)];
    await build({
      cwd: emitted,
      input: inputs.map((name) => join(emitted, `${name}.d.ts`)),
      external: ["elysia"],
      resolve: {
        alias: {
          "@wirebin/core": join(emitted, "core/src/index.d.ts"),
          "@wirebin/input": join(emitted, "input/src/index.d.ts"),
          "@wirebin/kit/api": join(emitted, "kit/src/api.d.ts"),
          "@wirebin/kit": join(emitted, "kit/src/index.d.ts"),
          "@sinclair/typebox": join(ROOT, "node_modules/@sinclair/typebox/build/esm/index.d.mts"),
        },
      },
      // The inputs are declarations already. Of the generators, which go unused, this one needs no tsconfig.
      plugins: [keepGlobalTypes, dts({ dtsOnly: true, generator: "oxc", tsconfig: false })],
      output: { dir: folder },
    });
  });
}
