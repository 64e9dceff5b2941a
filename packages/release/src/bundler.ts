import { isBuiltin } from "node:module";
import { join } from "node:path";
import { deflateSync } from "node:zlib";
import type { BuildConfig, BunPlugin } from "bun";
import { ROOT } from "./workspace.ts";

/** The libraries that most runs never load. */
const RARELY_USED = [
  "js-yaml",
  "smol-toml",
  "saxes",
  "@msgpack/msgpack",
  "cborg",
  "protobufjs",
  "@scalar/openapi-upgrader/2.0-to-3.0",
  "jose",
  "randexp",
  "ioredis",
  "ws",
];

/** Replaces a package's file, for a part of it that we never use. */
function replacing(filter: RegExp, contents: string): BunPlugin {
  return {
    name: String(filter),
    setup: (build) => void build.onLoad({ filter }, () => ({ contents, loader: "js" })),
  };
}

/** What the bundles, the Bun binaries and the kit have in common. */
export const BUNDLING: Required<Pick<BuildConfig, "minify" | "define" | "plugins">> = {
  // Names stay: Elysia reads the source of handlers, and a stack trace should be legible.
  minify: { whitespace: true, syntax: true },
  // `ws` would read these to look for native add-ons, which are not bundled, and Deno's permissions forbid the reading.
  define: { "process.env.WS_NO_BUFFER_UTIL": "true", "process.env.WS_NO_UTF_8_VALIDATE": "true" },
  plugins: [
    // The Redis client's tracing lists all variables, which Deno's permissions forbid, and would print captures.
    replacing(
      /node_modules\/debug\/src\/index\.js$/,
      "module.exports = () => () => {}; module.exports.default = module.exports;",
    ),
  ],
};

/** Runs a library's text as a bundle will, so that a fault shows in the build and not at a user's request. */
function checkLoads(name: string, source: string): void {
  const module = { exports: {} };
  const requireBuiltin = (wanted: string): object => {
    if (!isBuiltin(wanted)) throw new Error(`${wanted} is not bundled`);
    return process.getBuiltinModule(wanted) as object;
  };
  try {
    new Function("module", "exports", "require", source)(module, module.exports, requireBuiltin);
    if (Object.keys(module.exports).length === 0) throw new Error("it exports nothing");
  } catch (cause) {
    throw new Error(`${name} cannot be bundled as text; take it out of RARELY_USED`, { cause });
  }
}

/**
 * Puts each rarely used library into a single-file build as a compressed string, to be compiled on first use.
 * An engine skips a string faster than code: this saves a third of the CPU time of a start on Node (70 ms)
 * and a tenth on Bun, and the file is 0.8 MB in place of 1.5.
 *
 * Each library has to be whole as one CommonJS text that needs only built-in modules. `checkLoads` fails
 * the build if one is not.
 */
export async function librariesAsText(): Promise<BunPlugin> {
  const sources = new Map<string, string>();
  for (const name of RARELY_USED) {
    // Bun would resolve "ws" to its own version.
    const entry = name === "ws" ? join(ROOT, "node_modules/ws/index.js") : Bun.resolveSync(name, ROOT);
    const { outputs } = await Bun.build({
      ...BUNDLING,
      minify: true,
      entrypoints: [entry],
      format: "cjs",
      target: "node",
    });
    const [output, ...others] = outputs;
    if (!output || others.length > 0) throw new Error(`${name}: expected one file, got ${outputs.length}`);
    const source = await output.text();
    checkLoads(name, source);
    sources.set(name, deflateSync(source).toString("base64"));
  }
  return {
    name: "libraries-as-text",
    setup(build) {
      build.onResolve({ filter: new RegExp(`^(${RARELY_USED.join("|")})$`) }, ({ path }) => ({
        path,
        namespace: "text",
      }));
      build.onLoad({ filter: /./, namespace: "text" }, ({ path }) => ({
        loader: "js",
        contents: `const source = process.getBuiltinModule("node:zlib").inflateSync(Buffer.from("${sources.get(path)}", "base64"));
        new Function("module", "exports", "require", source.toString())(module, exports, (name) => {
          const found = process.getBuiltinModule(name);
          if (!found) throw new Error(name + " is not bundled");
          return found;
        });`,
      }));
    },
  };
}
