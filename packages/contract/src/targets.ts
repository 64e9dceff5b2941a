import { fileURLToPath } from "node:url";

/** Something to test: a command that starts a server, or the URL of one that is running. */
export interface Target {
  readonly name: string;
  /** A shell command; flags are appended to it. */
  readonly command?: string;
  readonly url?: string;
  /** It runs on Node 20, which has no zstd. */
  readonly isNode20?: boolean;
}

/** The root of the repository, where commands run. */
export const ROOT: string = fileURLToPath(new URL("../../..", import.meta.url));

/** How each pinned runtime runs a file. */
export const RUNTIMES: Readonly<Record<string, string>> = {
  bun: "node_modules/.bin/bun --no-env-file",
  node: "node_modules/.bin/node",
  deno: "node_modules/.bin/deno run -qP -c apps/deno/deno.json",
};

/** The three bundles, on their native engines. */
export const BUNDLES: readonly Target[] = Object.entries(RUNTIMES).map(([name, runtime]) => ({
  name,
  command: `${runtime} apps/${name}/dist/wirebin.mjs`,
}));

/** A command on the wire engine. A variable chooses it, since a flag would come before `healthcheck`. */
export function onWireEngine({ name, command }: Target): Target {
  return { name: `${name}-wire`, command: `env WIREBIN_ENGINE=wire ${command}` };
}

/** Each runtime with each engine: `bun`, `bun-wire`, `node` and so on. */
export const PAIRS: readonly Target[] = BUNDLES.flatMap((bundle) => [bundle, onWireEngine(bundle)]);

/** What `npm run contract` named, or else all six pairs. */
export const targets: readonly Target[] = process.env.CONTRACT_TARGETS
  ? JSON.parse(process.env.CONTRACT_TARGETS)
  : PAIRS;

/**
 * The targets for tests that are slow, or that no engine can affect: each runtime once, with the engines in turn.
 * Named targets all take part, and so do all six pairs with CONTRACT_FULL=1.
 */
export const sampledTargets: readonly Target[] =
  process.env.CONTRACT_TARGETS || process.env.CONTRACT_FULL === "1"
    ? targets
    : BUNDLES.map((bundle, index) => (index % 2 === 0 ? onWireEngine(bundle) : bundle));

/** Tests of the checkout's own package or configuration say nothing about a named target. */
export const testsCheckout: boolean = !process.env.CONTRACT_TARGETS;

/** The runtimes on which the checkout's own package is tested, as `[name, command]`. */
export const checkoutRuntimes: readonly [string, string][] = testsCheckout ? Object.entries(RUNTIMES) : [];
