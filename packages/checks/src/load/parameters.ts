import { isJsonType, parseMediaType } from "@wirebin/core";
import type { Style } from "@wirebin/input";
import { ContractError, type Node } from "./documents.ts";
import type { Parameter } from "./inputs.ts";
import { known, type Loading } from "./loading.ts";
import type { Notices } from "./notices.ts";

/** The styles that are read in each place. The first is the default. */
export const STYLES = {
  path: ["simple"],
  query: ["form", "spaceDelimited", "pipeDelimited", "deepObject"],
  header: ["simple"],
  cookie: ["form"],
};
const FIELDS = "name in description required deprecated style explode schema content example examples".split(
  " ",
);

export function readParameter(node: Node, path: string, { linker, notices }: Loading): Parameter {
  const name = known(node, FIELDS, notices).at("name").text();
  const place = node.at("in").text() as Parameter["in"];
  if (!Object.hasOwn(STYLES, place)) {
    throw new ContractError(node.at("in"), `expected path, query, header or cookie, got "${place}"`);
  }
  if (place === "path" && !path.includes(`{${name}}`))
    throw new ContractError(node, `the path ${path} has no {${name}}`);
  const [type, media] = node.at("content").entries()[0] ?? [];
  const isJson = isJsonType(parseMediaType(type).type);
  const style = readStyle(node, STYLES[place], notices);
  if (media && !isJson) notices.add(`a parameter encoded as ${type}`, media);
  const isRead = style && (isJson || !media);
  const schema = isRead ? linker.link((media ?? node).at("schema")) : {};
  const required = node.at("required").flag() ?? false;
  return { name, in: place, required, schema, isJson, ...(style ?? { style: "simple", explode: false }) };
}

export function readStyle(node: Node, styles: readonly string[], notices: Notices): Style | undefined {
  const style = String(node.at("style").value ?? styles[0]);
  if (styles.includes(style)) return { style, explode: node.at("explode").flag() };
  notices.add(`style "${style}", nor the schema of a value in that style`, node.at("style"));
  return undefined;
}
