import { parseMediaType } from "@wirebin/core";
import { type Encoding, formatOf, type Style } from "@wirebin/input";
import { ContractError } from "./errors.ts";
import type { Parameter } from "./inputs.ts";
import { known, type Loading } from "./loading.ts";
import type { Node } from "./node.ts";
import { splitPathKey } from "./paths.ts";
import { expectObject, readFields, readFlag } from "./structure.ts";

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

/** Reads a Parameter object of the operation at `path`. Undefined if a flaw hides its name or its place. */
export function readParameter(node: Node, path: string, loading: Loading): Parameter | undefined {
  const { linker, notices } = loading;
  const identity = notices.tolerate("a parameter", () => identify(node, path));
  if (!identity) return undefined;
  known(node, FIELDS, notices);
  const { name, in: place } = identity;
  const required = readFlag(node, "required", loading) ?? false;
  const allowEmptyValue = place === "query" && readFlag(node, "allowEmptyValue", loading);
  const unchecked = {
    ...identity,
    source: node,
    required,
    allowEmptyValue,
    schema: {},
    style: "simple",
    explode: false,
  };
  if (place === "header" && IGNORED_HEADERS.includes(name.toLowerCase())) {
    notices.add(`the header parameter "${name}", which OpenAPI says to ignore`, node);
    return { ...unchecked, required: false };
  }
  const content = readFields("a parameter's content", node.at("content"), loading);
  const [entry] = content.entries();
  if (entry) return { ...unchecked, ...readContent(...entry, loading) };
  if (place === "querystring") notices.add("a querystring parameter without content", node);
  if (place === "querystring" || (!content.isWhole && node.at("schema").value === undefined))
    return unchecked;
  const schema = linker.link(node.at("schema"));
  const style = readStyle(node, STYLES[place], loading);
  const { types } = linker.shapes.of(schema);
  // Without `explode`, nothing tells how the parts of a value are sent.
  const isExplodeFlawed = style?.explode === undefined && node.at("explode").value !== undefined;
  const hasParts = types.includes("array") || types.includes("object");
  if (style && !(isExplodeFlawed && hasParts)) return { ...unchecked, ...style, schema };
  // An object's properties may be sent under their own names, and its name not at all.
  return { ...unchecked, required: required && !types.includes("object") };
}

function identify(node: Node, path: string): Pick<Parameter, "name" | "in"> {
  const name = expectObject(node).at("name").text();
  if (name === "") throw new ContractError(node.at("name"), "its name is empty");
  const place = node.at("in").text() as Parameter["in"];
  if (!Object.hasOwn(STYLES, place)) {
    throw new ContractError(
      node.at("in"),
      `expected path, query, querystring, header or cookie, got "${place}"`,
    );
  }
  const { template } = splitPathKey(path);
  if (place === "path" && !template.includes(`{${name}}`))
    throw new ContractError(node, `the path ${template} has no {${name}}`);
  return { name, in: place };
}

/** The rules of a parameter whose value is a document, if they can be enforced. */
function readContent(
  header: string,
  reference: Node,
  loading: Loading,
): Pick<Parameter, "schema" | "content"> | undefined {
  const { documents, linker, notices } = loading;
  const media = notices.tolerate("a media type", () => expectObject(documents.follow(reference)));
  if (!media) return undefined;
  const { type } = parseMediaType(header);
  if (["msgpack", "cbor", undefined].includes(formatOf(type)?.name) || type.startsWith("multipart/")) {
    notices.add(`a parameter encoded as ${header}`, media);
    return undefined;
  }
  const schema = linker.link(media.at("schema"));
  return { schema, content: { type, media: { schema, encoding: readEncodings(media, loading) } } };
}

/** Reads the Encoding objects of a Media Type object, by the name of their field. */
export function readEncodings(media: Node, loading: Loading): Map<string, Encoding> {
  const { notices } = loading;
  const encodings = new Map<string, Encoding>();
  for (const [name, node] of readFields('"encoding"', media.at("encoding"), loading).entries()) {
    const fields = known(readFields("an encoding", node, loading), ENCODING_FIELDS, notices);
    const style = fields.isWhole && readStyle(fields, STYLES.query, loading);
    if (!style) continue;
    const contentType = fields.at("contentType");
    const hasStyle = ["style", "explode", "allowReserved"].some((key) => fields.at(key).value !== undefined);
    if (contentType.value === undefined || hasStyle) {
      if (contentType.value !== undefined)
        notices.add("contentType beside a style, which overrides it", contentType);
      encodings.set(name, style);
    } else {
      const listed = notices.tolerate('field "contentType"', () => contentType.text());
      const contentTypes = listed?.split(",").map((each) => parseMediaType(each).type);
      if (contentTypes) encodings.set(name, { ...style, contentTypes });
    }
  }
  return encodings;
}

function readStyle(owner: Pick<Node, "at">, styles: readonly string[], loading: Loading): Style | undefined {
  if (owner.at("style").value === null)
    loading.notices.note('"style" is null, so the default applies', owner.at("style"));
  const style = owner.at("style").value ?? styles[0];
  if (typeof style === "string" && styles.includes(style)) {
    const [explode, allowReserved] = ["explode", "allowReserved"].map((name) =>
      readFlag(owner, name, loading),
    );
    return { style, explode, allowReserved };
  }
  loading.notices.add(
    `style ${JSON.stringify(style)}, nor the schema of a value in that style`,
    owner.at("style"),
  );
  return undefined;
}
