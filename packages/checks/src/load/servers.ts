import { isObject } from "@wirebin/input";
import type { Node } from "./documents.ts";
import type { Notices } from "./notices.ts";

/** Stands in a base path for a variable that may have any value. */
export const ANY_VALUE = "{}";
const MAX_BASE_PATHS = 64;
const ORIGIN = /^(?:[^/]*\/\/[^/]*|localhost\b[^/]*|[^/]+\.[a-z]{2,}(?::[^/]*)?(?=\/|$)|[^/]+:\d+)/i;

/** The base paths, such as `/v1`, of the first of these objects that has `servers`. */
export function readBasePaths(owners: readonly Node[], notices: Notices): string[] {
  const servers = owners
    .map((owner) => owner.at("servers"))
    .find(({ value }) => Array.isArray(value) && value.length > 0);
  if (!servers) return [];
  const paths = [...new Set(servers.items().flatMap(basePathsOf))].filter((path) => path !== "");
  if (paths.length > MAX_BASE_PATHS) notices.add(`base paths past the first ${MAX_BASE_PATHS}`, servers);
  return paths.slice(0, MAX_BASE_PATHS);
}

function basePathsOf(server: Node): string[] {
  const url = server.at("url").value;
  if (typeof url !== "string") return [];
  let urls = [""];
  for (const [index, part] of url.split(/\{([^{}]*)\}/).entries()) {
    const choices = index % 2 === 0 ? [part] : choicesOf(server.at("variables").at(part), urls[0] === "");
    const longer = urls.flatMap((start) => choices.map((choice) => start + choice));
    // Hosts are made alike at once, so that a list of regions does not use up the limit.
    urls = [...new Set(longer.map((each) => each.replace(/^[^/]*\/\/[^/]+/, "//host")))];
    urls = urls.slice(0, MAX_BASE_PATHS + 1);
  }
  return urls.map((each) =>
    each
      .replace(ORIGIN, "")
      .replace(/[?#].*/, "")
      .split("/")
      .filter((segment) => !["", ".", ".."].includes(segment))
      .map((segment) => `/${segment}`)
      .join(""),
  );
}

/** A variable that starts a URL may hold its host, so it does not stand for any segment. */
function choicesOf(variable: Node, startsUrl: boolean): string[] {
  if (!isObject(variable.value)) return [startsUrl ? "" : ANY_VALUE];
  const { enum: listed, default: usual = "" } = variable.value;
  if (Array.isArray(listed) && listed.length > 0) return listed.map(String);
  if (startsUrl) return [String(usual)];
  return [String(usual), String(usual).startsWith("/") ? `/${ANY_VALUE}` : ANY_VALUE];
}
