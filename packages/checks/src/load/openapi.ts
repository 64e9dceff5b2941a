import { isJsonType, parseMediaType } from "@wirebin/core";
import { formatOf, type Style } from "@wirebin/input";
import type { Linker } from "../schema/linker.ts";
import { beside, ContractError, type Documents, type Node } from "./documents.ts";
import type { Body, Media, Operation, Parameter } from "./model.ts";
import type { Notices } from "./notices.ts";
import { readRequirements, readSchemes } from "./security.ts";

export interface Loading {
  readonly documents: Documents;
  readonly linker: Linker;
  readonly notices: Notices;
  readonly secrets: ReadonlyMap<string, string>;
}

const METHODS = ["get", "put", "post", "delete", "options", "head", "patch", "trace"];
/** The styles that are read in each place. The first is the default. */
const STYLES = {
  path: ["simple"],
  query: ["form", "spaceDelimited", "pipeDelimited", "deepObject"],
  header: ["simple"],
  cookie: ["form"],
};
/** The fields of each OpenAPI object that are enforced or only describe. A misspelt one is named. */
const FIELDS = {
  path: [...METHODS, "parameters", "summary", "description", "servers"],
  operation:
    "tags summary description externalDocs operationId parameters requestBody responses callbacks deprecated security servers".split(
      " ",
    ),
  parameter: "name in description required deprecated style explode schema content example examples".split(
    " ",
  ),
  body: ["description", "content", "required"],
  media: ["schema", "example", "examples", "encoding", "x-wirebin-proto"],
  encoding: ["style", "explode"],
};

/** Reads the operations of an OpenAPI 3.0 or 3.1 document. */
export async function readOperations(root: Node, loading: Loading): Promise<Operation[]> {
  const { documents, notices, secrets } = loading;
  const schemes = readSchemes(root, documents, secrets);
  const operations: Operation[] = [];
  if (root.at("webhooks").value !== undefined)
    notices.add("webhooks, which have no path", root.at("webhooks"));
  for (const [path, reference] of root.at("paths").entries()) {
    if (path.startsWith("x-")) continue;
    if (path[0] !== "/") throw new ContractError(reference, "a path must start with /");
    const item = known(documents.follow(reference), FIELDS.path, notices);
    for (const [method, node] of item.entries().filter(([name]) => METHODS.includes(name))) {
      known(node, FIELDS.operation, notices);
      const declared = [item, node].flatMap((owner) => owner.at("parameters").items());
      const parameters = declared.map((each) => readParameter(documents.follow(each), path, loading));
      const security = (node.at("security").value === undefined ? root : node).at("security");
      operations.push({
        id: String(node.at("operationId").value ?? `${method.toUpperCase()} ${path}`),
        method: method.toUpperCase(),
        path,
        // The operation's own replace those of its path.
        parameters: [...new Map(parameters.map((each) => [`${each.in} ${each.name}`, each])).values()],
        body: await readBody(documents.follow(node.at("requestBody")), loading),
        security: readRequirements(security, schemes, notices),
      });
    }
  }
  if (operations.length === 0)
    throw new ContractError(root.at("paths"), "there is no operation to check against");
  return operations;
}

function known(node: Node, fields: readonly string[], notices: Notices): Node {
  for (const [name, field] of node.entries()) {
    const isForeign = name.startsWith("x-") && !name.startsWith("x-wirebin");
    if (!isForeign && !fields.includes(name)) notices.add(`field "${name}"`, field);
  }
  return node;
}

function readParameter(node: Node, path: string, { linker, notices }: Loading): Parameter {
  const name = known(node, FIELDS.parameter, notices).at("name").text();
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

function readStyle(node: Node, styles: readonly string[], notices: Notices): Style | undefined {
  const style = String(node.at("style").value ?? styles[0]);
  if (styles.includes(style)) return { style, explode: node.at("explode").flag() };
  notices.add(`style "${style}", nor the schema of a value in that style`, node.at("style"));
  return undefined;
}

async function readBody(node: Node, loading: Loading): Promise<Body | undefined> {
  if (node.value === undefined) return undefined;
  const content = new Map<string, Media>();
  for (const [header, media] of known(node, FIELDS.body, loading.notices).at("content").entries()) {
    const { type } = parseMediaType(header);
    content.set(type, await readMedia(known(media, FIELDS.media, loading.notices), type, loading));
  }
  if (content.size === 0) throw new ContractError(node, "a request body needs content");
  return { required: node.at("required").flag() ?? false, content };
}

async function readMedia(node: Node, type: string, { documents, linker, notices }: Loading): Promise<Media> {
  const schema = linker.link(node.at("schema"));
  const proto = node.at("x-wirebin-proto");
  if (proto.value !== undefined) {
    const { protobufDecoder } = await import("@wirebin/input/protobuf");
    const file = beside(node.file, proto.at("file").text());
    const decode = protobufDecoder(file, proto.at("message").text(), {
      text: (name) => documents.text(name),
      locate: (name) => beside(file, name),
      failure: (name, cause) =>
        cause instanceof ContractError ? cause : new ContractError(name, cause.message),
    });
    return { schema, decode };
  }
  const { types } = linker.shapes.of(schema);
  if (!formatOf(type) && !type.includes("*") && types.length > 0 && !types.includes("string")) {
    notices.add(`the schema of a ${type} body, which is not decoded`, node);
    return { schema: {} };
  }
  const encoding = new Map<string, Style>();
  for (const [name, field] of node.at("encoding").entries()) {
    const style = readStyle(known(field, FIELDS.encoding, notices), STYLES.query, notices);
    if (style) encoding.set(name, style);
  }
  return { schema, encoding };
}
