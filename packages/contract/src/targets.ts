import { fileURLToPath } from "node:url";

/** Something to test: a command that starts a server, or the URL of one that is running. */
export interface Target {
  readonly name: string;
  /** A shell command; flags are appended to it. */
  readonly command?: string;
  readonly url?: string;
}

/** The root of the repository, where commands run. */
export const ROOT: string = fileURLToPath(new URL("../../..", import.meta.url));

const BUNDLES: Target[] = [
  { name: "bun", command: "node_modules/.bin/bun --no-env-file apps/bun/dist/wirebin.mjs" },
  { name: "node", command: "node_modules/.bin/node apps/node/dist/wirebin.mjs" },
  {
    name: "deno",
    command: "node_modules/.bin/deno run -qP -c apps/deno/deno.json apps/deno/dist/wirebin.mjs",
  },
];

/** What `npm run contract` named, or else the three bundles. */
export const targets: readonly Target[] = process.env.CONTRACT_TARGETS
  ? JSON.parse(process.env.CONTRACT_TARGETS)
  : BUNDLES;
