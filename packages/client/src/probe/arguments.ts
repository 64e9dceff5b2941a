import { CURL_FLAGS, readCurlFlags } from "../curl-flags.ts";
import { splitArguments } from "../flags.ts";
import { parseSite, type Site } from "../site.ts";
import { allChecks, SLOW_CHECKS } from "./checks/index.ts";
import { PROXIES } from "./hints.ts";

const MAX_PATHS = 20;
const MAX_PATH_LENGTH = 2000;
/** A path and a query, of the characters that RFC 3986 allows in them. */
const VALID_TARGET = /^\/([\w.~!$&'()*+,;=:@/?-]|%[\da-f]{2})*$/i;

export const PROBE_FLAGS = {
  json: { type: "boolean" },
  verbose: { type: "boolean", short: "v" },
  slow: { type: "boolean" },
  only: { type: "string" },
  path: { type: "string" },
  proxy: { type: "string" },
  ...CURL_FLAGS,
} as const;

export interface ProbeCommand {
  /** One or two: each a URL, or the name of a saved report. */
  readonly sources: readonly (Site | string)[];
  readonly isJson: boolean;
  readonly isVerbose: boolean;
  readonly isSlow: boolean;
  readonly only: readonly string[] | undefined;
  readonly paths: readonly string[];
  readonly proxy: string | undefined;
}

/** Reads what follows `probe`. Throws a one-line error, which quotes no URL or header, since it may hold a secret. */
export function parseProbeCommand(args: readonly string[], env: NodeJS.ProcessEnv): ProbeCommand {
  const { operands, given } = splitArguments(args, PROBE_FLAGS);
  if (operands.length === 0) throw new Error("probe: expected a URL; see wirebin probe --help");
  if (operands.length > 2)
    throw new Error("probe: expected one URL, or two to compare; see wirebin probe --help");
  const curl = readCurlFlags(given);
  const only = given("only").length > 0 ? parseIds(given("only")) : undefined;
  const proxy = given("proxy").at(-1)?.toLowerCase();
  if (proxy !== undefined && !PROXIES.includes(proxy))
    throw new Error(`--proxy: expected one of ${PROXIES.join(", ")}, got ${JSON.stringify(proxy)}`);
  if (given("path").length > MAX_PATHS) throw new Error(`--path: expected at most ${MAX_PATHS}`);
  return {
    sources: operands.map((text) => (text.includes("://") ? parseSite(text, curl, env) : text)),
    isJson: given("json").length > 0,
    isVerbose: given("verbose").length > 0,
    isSlow: given("slow").length > 0 || SLOW_CHECKS.some(({ id }) => only?.includes(id)),
    only,
    paths: [...new Set(given("path").map(checkPath))],
    proxy,
  };
}

function parseIds(lists: readonly string[]): string[] {
  const known = allChecks().map(({ id }) => id);
  const ids = lists.flatMap((list) => list.split(",")).map((id) => id.trim());
  const unknown = ids.find((id) => !known.includes(id));
  if (unknown !== undefined)
    throw new Error(`--only: expected some of ${known.join(", ")}, got ${JSON.stringify(unknown)}`);
  return ids;
}

function checkPath(path: string): string {
  if (path.length > MAX_PATH_LENGTH)
    throw new Error(`--path: expected at most ${MAX_PATH_LENGTH} characters`);
  if (!VALID_TARGET.test(path))
    throw new Error(
      `--path: expected a path that starts with /, percent-encoded as in a URL, got ${JSON.stringify(path)}`,
    );
  if (mayClimbOut(path))
    throw new Error(
      `--path: ${JSON.stringify(path)} has more .. than the probe may follow, since it stays below the URL`,
    );
  return path;
}

/** Whether a path rises above its start for any proxy, whichever of its escapes and separators that one resolves. */
function mayClimbOut(path: string): boolean {
  let depth = 0;
  for (const segment of path.replace(/\?.*/, "").split("/")) {
    const parts = segment.replace(/%(25)*2e/gi, ".").split(/%(?:25)*(?:2f|5c|3b|00)|;/i);
    const rises = parts.filter((part) => part === "..").length;
    depth += rises > 0 ? -rises : Number(parts[0] !== "" && parts[0] !== ".");
    if (depth < 0) return true;
  }
  return false;
}
