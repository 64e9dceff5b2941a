import { parseMediaType } from "@wirebin/core";
import { type Encoding, formatOf, type Style } from "@wirebin/input";
import type { Node } from "./documents.ts";
import { ContractError } from "./errors.ts";
import type { Parameter } from "./inputs.ts";
import { known, type Loading } from "./loading.ts";
import type { Notices } from "./notices.ts";

/** The styles that are read in each place. The first is the default. */
const STYLES = {
  path: ["simple", "label", "matrix"],
  query: ["form", "spaceDelimited", "pipeDelimited", "deepObject"],
  header: ["simple"],
  cookie: ["form", "cookie"],
  querystring: ["form"],
};
const FIELDS =
  "name in description required deprecated style explode allowReserved allowEmptyValue schema content example examples".split(
    " ",
  );

const ENCODING_FIELDS = ["contentType", "style", "explode", "allowReserved"];
/** OpenAPI describes these elsewhere, and says to ignore them as parameters. */
const IGNORED_HEADERS = ["accept", "content-type", "authorization"];

/** Reads a Parameter object of the operation at `path`. */
export function readParameter(node: Node, path: string, { documents, linker, notices }: Loading): Parameter {
  const name = known(node, FIELDS, notices).at("name").text();
  const place = node.at("in").text() as Parameter["in"];
  if (!Object.hasOwn(STYLES, place)) {
    throw new ContractError(
      node.at("in"),
      `expected path, query, querystring, header or cookie, got "${place}"`,
    );
  }
  if (place === "path" && !path.includes(`{${name}}`))
    throw new ContractError(node, `the path ${path} has no {${name}}`);
  const required = node.at("required").flag() ?? false;
  const unchecked = { name, in: place, required, schema: {}, style: "simple", explode: false };
  if (place === "header" && IGNORED_HEADERS.includes(name.toLowerCase())) {
    notices.add(`the header parameter "${name}", which OpenAPI says to ignore`, node);
    return { ...unchecked, required: false };
  }
  const allowEmptyValue = place === "query" && node.at("allowEmptyValue").flag();
  const [header, reference] = node.at("content").entries()[0] ?? [];
  const media = reference && documents.follow(reference);
  if (!media) {
    if (place === "querystring") throw new ContractError(node, "a querystring parameter needs content");
    const style = readStyle(node, STYLES[place], notices);
    return style
      ? { ...unchecked, ...style, allowEmptyValue, schema: linker.link(node.at("schema")) }
      : unchecked;
  }
  const { type } = parseMediaType(header);
  const isText =
    !["msgpack", "cbor", undefined].includes(formatOf(type)?.name) && !type.startsWith("multipart/");
  if (!isText) {
    notices.add(`a parameter encoded as ${header}`, media);
    return unchecked;
  }
  const schema = linker.link(media.at("schema"));
  const content = { type, media: { schema, encoding: readEncodings(media, notices) } };
  return { ...unchecked, allowEmptyValue, schema, content };
}

/** Reads the Encoding objects of a Media Type object, by the name of their field. */
export function readEncodings(media: Node, notices: Notices): Map<string, Encoding> {
  const encodings = new Map<string, Encoding>();
  for (const [name, node] of media.at("encoding").entries()) {
    const style = readStyle(known(node, ENCODING_FIELDS, notices), STYLES.query, notices);
    if (!style) continue;
    const contentType = node.at("contentType");
    const hasStyle = ["style", "explode", "allowReserved"].some((key) => node.at(key).value !== undefined);
    if (contentType.value === undefined || hasStyle) {
      if (contentType.value !== undefined)
        notices.add("contentType beside a style, which overrides it", contentType);
      encodings.set(name, style);
    } else {
      const contentTypes = contentType
        .text()
        .split(",")
        .map((each) => parseMediaType(each).type);
      encodings.set(name, { ...style, contentTypes });
    }
  }
  return encodings;
}

function readStyle(node: Node, styles: readonly string[], notices: Notices): Style | undefined {
  const style = String(node.at("style").value ?? styles[0]);
  if (styles.includes(style))
    return { style, explode: node.at("explode").flag(), allowReserved: node.at("allowReserved").flag() };
  notices.add(`style "${style}", nor the schema of a value in that style`, node.at("style"));
  return undefined;
}
