import type { BuildConfig, BunPlugin } from "bun";

/** The Redis client's tracing lists all variables, which Deno's permissions forbid, and would print captures. */
const withoutTracing: BunPlugin = {
  name: "without-tracing",
  setup(build) {
    const contents = "module.exports = () => () => {}; module.exports.default = module.exports;";
    build.onLoad({ filter: /node_modules\/debug\/src\/index\.js$/ }, () => ({ contents, loader: "js" }));
  },
};

/** What the bundles, the Bun binaries and the kit have in common. */
export const BUNDLING: Pick<BuildConfig, "minify" | "plugins"> = {
  // Names stay: Elysia reads the source of handlers, and a stack trace should be legible.
  minify: { whitespace: true, syntax: true },
  plugins: [withoutTracing],
};
