// Swagger 2.0 is converted to OpenAPI 3.0 by a library that sees one document, reads nothing, and throws at the
// first flaw. So it gets only the schemas and the parameters: copied in from wherever they are, without the
// flawed ones, and with 2.0's defaults spelt out. All else means the same in 3.0, and is read as that.
import type { Documents } from "./documents.ts";
import { ContractError } from "./errors.ts";
import type { Node } from "./node.ts";
import type { Notices } from "./notices.ts";
import { methodFields, PATH_FIELDS, readPaths } from "./paths.ts";
import {
  expectObject,
  type Fields,
  readFields,
  readFlag,
  readList,
  readParameterList,
  type Sources,
} from "./structure.ts";
import { Copier } from "./swagger-copier.ts";
import { convertResponses } from "./swagger-responses.ts";

type Json = Record<string, unknown>;

interface Converting extends Sources {
  readonly root: Node;
  readonly copier: Copier;
}

/** What the library is to convert, and how to make the final object from its result. */
interface Draft {
  readonly input: Json;
  finish(converted: Json): Json;
}

const FORMS = ["application/x-www-form-urlencoded", "multipart/form-data"];
const PLACES = ["path", "query", "header", "cookie", "formData", "body"];
const ANY_BODY = { content: { "*/*": {} } };
/** The fields of an operation that are converted, or that are of no use here. */
const REPLACED = ["parameters", "consumes", "produces", "schemes", "responses"];

/** The OpenAPI 3.0 document that says what this Swagger 2.0 document does. */
export async function convertSwagger(root: Node, documents: Documents, notices: Notices): Promise<unknown> {
  const { upgradeFromTwoToThree } = await import("@scalar/openapi-upgrader/2.0-to-3.0");
  const copier = new Copier(root, { documents, notices });
  const converting = { root, copier, documents, notices };
  const items = PATH_FIELDS.flatMap((field) =>
    readPaths(root, field, converting).map(([key, node]) => ({ field, key, ...pathItem(node, converting) })),
  );
  const paths = Object.fromEntries(items.map(({ input }, index) => [`/${index}`, input]));
  let converted: { paths: Record<string, Json>; components: { schemas: Json } };
  try {
    const input = { swagger: "2.0", paths, definitions: copier.definitions() };
    converted = upgradeFromTwoToThree(input) as typeof converted;
  } catch (error) {
    throw new ContractError(root, `not valid Swagger 2.0: ${(error as Error).message}`);
  }
  const finished = items.map((item, index) => ({
    ...item,
    value: item.finish(converted.paths[`/${index}`] ?? {}),
  }));
  const pathsIn = (name: string): Json =>
    Object.fromEntries(finished.filter(({ field }) => field === name).map(({ key, value }) => [key, value]));
  const { swagger: _swagger, components, securityDefinitions, ...rest } = root.value as Json;
  const { schemas } = converted.components;
  return {
    ...rest,
    ...Object.fromEntries(PATH_FIELDS.map((field) => [field, pathsIn(field)])),
    ...servers(converting),
    openapi: "3.0.4",
    components: {
      ...Object(components),
      schemas: { ...Object(components).schemas, ...schemas },
      ...(securityDefinitions !== undefined && { securitySchemes: securityDefinitions }),
    },
    // Other files still refer to these by their old places.
    definitions: schemas,
    securityDefinitions,
  };
}

function servers({ root, notices }: Converting): Json {
  const [host, basePath] = ["host", "basePath"].map((name) =>
    root.at(name).value === undefined
      ? undefined
      : notices.tolerate(`field "${name}"`, () => root.at(name).text()),
  );
  return host || basePath
    ? { servers: [{ url: `//${host?.replace(/^\w+:\/\//, "") || "host"}/${basePath ?? ""}` }] }
    : {};
}

function pathItem(node: Node, converting: Converting): Draft {
  const item = readFields("a path item", node, converting, true);
  const shared = parameters(item, converting);
  const operations = methodFields(item, converting).map(
    ([method, each]) => [method, operation(each, shared, converting)] as const,
  );
  const rest = copyFields(item, ["parameters", ...operations.map(([method]) => method)], converting);
  // `ANY` stands in for the operations that a flaw hides.
  if (!item.isWhole) rest.additionalOperations = { ANY: { requestBody: ANY_BODY } };
  return {
    input: {
      parameters: shared.read,
      ...Object.fromEntries(operations.map(([method, { input }]) => [method, input])),
    },
    finish: (converted) => ({
      ...rest,
      ...converted,
      ...Object.fromEntries(
        operations.map(([method, { finish }]) => [method, finish(converted[method] as Json)]),
      ),
    }),
  };
}

function operation(node: Node, shared: Parameters, converting: Converting): Draft {
  const fields = readFields("an operation", node, converting);
  const own = parameters(fields, converting);
  const all = [...shared.read, ...own.read];
  const form = [
    ...new Map(all.filter((each) => each.in === "formData").map((each) => [each.name, each])).values(),
  ];
  const types = mediaTypes(fields.at("consumes").value === undefined ? converting.root : fields, converting);
  const forms = FORMS.filter((each) => types.some((type) => type.toLowerCase().startsWith(each)));
  const consumes = [
    ...(all.some((each) => each.in === "body") ? types : []),
    ...(form.length === 0 ? [] : forms.length > 0 ? forms : FORMS),
  ];
  // A parameter that cannot be read may have been the body.
  const isWhole = fields.isWhole && shared.isWhole && own.isWhole;
  const rest = copyFields(fields, REPLACED, converting);
  const responses = convertResponses(fields, converting);
  return {
    input: { parameters: own.read, consumes },
    finish(converted) {
      const body = converted.requestBody as Json | undefined;
      // The library leaves every form optional, even one with a required field.
      if (body && form.some(({ required }) => required)) body.required = true;
      return { ...(!isWhole && { requestBody: ANY_BODY }), ...rest, ...converted, responses };
    },
  };
}

/** The types in `consumes`: JSON if there are none, and any if they cannot be read. */
function mediaTypes(owner: Pick<Node, "at">, converting: Converting): string[] {
  const { items, isWhole } = readList('"consumes"', owner.at("consumes"), converting);
  if (items.length === 0) return [isWhole ? "application/json" : "*/*"];
  return items.map((item) => converting.notices.tolerate('"consumes"', () => item.text()) ?? "*/*");
}

interface Parameters {
  readonly read: Json[];
  readonly isWhole: boolean;
}

function parameters(owner: Fields, converting: Converting): Parameters {
  const { notices } = converting;
  const { items, isWhole } = readParameterList(owner.at("parameters"), converting);
  const read = items
    .map((node) => notices.tolerate("a parameter", () => parameter(node, converting)))
    .filter((each) => each !== undefined);
  for (const extra of items.filter((node) => node.at("in").value === "body").slice(1))
    notices.add("a second body parameter", extra);
  return { read, isWhole: isWhole && read.length === items.length };
}

function parameter(node: Node, converting: Converting): Json {
  const place = expectObject(node).at("in").text();
  if (!PLACES.includes(place))
    throw new ContractError(node.at("in"), `expected one of ${PLACES.join(", ")}, got "${place}"`);
  const required = readFlag(node, "required", converting) ?? false;
  // A body's name means nothing.
  const name = place === "body" ? "body" : node.at("name").text();
  const fields: Json = { ...copyFields(node, ["allowEmptyValue", "content"], converting), name, required };
  if (fields.type !== "array" || place === "body") return fields;
  const { collectionFormat = "csv" } = fields;
  const readable = place === "query" || place === "formData" ? ["csv", "ssv", "pipes", "multi"] : ["csv"];
  const isNested = node.at("items").at("type").value === "array";
  if (readable.includes(collectionFormat as string) && !isNested) return { ...fields, collectionFormat };
  const format = typeof collectionFormat === "string" ? collectionFormat : JSON.stringify(collectionFormat);
  converting.notices.add(`the items of a ${isNested ? "nested" : format} list in ${place}`, node);
  return { name, in: place, required, type: "string" };
}

function copyFields(owner: Pick<Node, "entries">, except: readonly string[], { copier }: Converting): Json {
  const kept = owner.entries().filter(([name]) => !except.includes(name));
  return Object.fromEntries(kept.map(([name, field]) => [name, copier.copy(field)]));
}
