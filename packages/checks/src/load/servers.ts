import type { Node } from "./node.ts";
import { readFields, readList, type Sources } from "./structure.ts";

/** Stands in a base path for a variable that may have any value. */
export const ANY_VALUE = "{}";
const MAX_BASE_PATHS = 64;
const ORIGIN = /^(?:[^/]*\/\/[^/]*|localhost\b[^/]*|[^/]+\.[a-z]{2,}(?::[^/]*)?(?=\/|$)|[^/]+:\d+)/i;

/** The base paths, such as `/v1`, of the first of these objects that has `servers`. */
export function readBasePaths(owners: readonly Pick<Node, "at">[], sources: Sources): string[] {
  for (const owner of owners) {
    const list = owner.at("servers");
    // One server without a list around it still says where requests go.
    const isSingle = typeof list.value === "string" || list.at("url").value !== undefined;
    if (isSingle) sources.notices.note('"servers" is not a list, and was read as one server', list);
    const servers = isSingle ? [list] : readList("a list of servers", list, sources).items;
    if (servers.length === 0) continue;
    const paths = [...new Set(servers.flatMap((server) => basePathsOf(server, sources)))].filter(Boolean);
    if (paths.length > MAX_BASE_PATHS)
      sources.notices.add(`base paths past the first ${MAX_BASE_PATHS}`, list);
    return paths.slice(0, MAX_BASE_PATHS);
  }
  return [];
}

function basePathsOf(node: Node, sources: Sources): string[] {
  const { notices } = sources;
  const isUrl = typeof node.value === "string";
  if (isUrl) notices.note("a server that is only text was read as its URL", node);
  const server = isUrl ? node : readFields("a server", node, sources);
  if ("isWhole" in server && !server.isWhole) return [];
  const url = notices.tolerate("a server", () => (isUrl ? node : server.at("url")).text());
  if (url === undefined) return [];
  const variables = readFields("a server's variables", server.at("variables"), sources);
  let urls = [""];
  for (const [index, part] of url.split(/\{([^{}]*)\}/).entries()) {
    const choices = index % 2 === 0 ? [part] : choicesOf(variables.at(part), urls[0] === "", sources);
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
function choicesOf(node: Node, startsUrl: boolean, sources: Sources): string[] {
  const variable = readFields("a server's variable", node, sources);
  if (node.value === undefined || !variable.isWhole) return [startsUrl ? "" : ANY_VALUE];
  const textOf = (value: Node): string | undefined =>
    sources.notices.tolerate("a value of a server's variable", () =>
      typeof value.value === "object" ? value.text() : String(value.value ?? ""),
    );
  const listed = readList("the values of a server's variable", variable.at("enum"), sources).items;
  if (listed.length > 0) return listed.map((value) => textOf(value) ?? (startsUrl ? "" : ANY_VALUE));
  const usual = textOf(variable.at("default")) ?? "";
  return startsUrl ? [usual] : [usual, usual.startsWith("/") ? `/${ANY_VALUE}` : ANY_VALUE];
}
