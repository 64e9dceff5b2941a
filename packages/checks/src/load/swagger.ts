// Swagger 2.0 is converted to OpenAPI 3.0 by a library that sees one document and reads nothing. So path
// items and parameters are first copied in from wherever they are, and 2.0's defaults are spelt out.
import { isObject } from "@wirebin/input";
import { beside, type Documents, type Node } from "./documents.ts";
import { ContractError } from "./errors.ts";
import type { Notices } from "./notices.ts";

type Fields = Record<string, unknown>;

const METHODS = ["get", "put", "post", "delete", "options", "head", "patch"];
const FORMS = ["application/x-www-form-urlencoded", "multipart/form-data"];

/** The OpenAPI 3.0 document that says what this Swagger 2.0 document does. */
export async function convertSwagger(root: Node, documents: Documents, notices: Notices): Promise<unknown> {
  const { upgradeFromTwoToThree } = await import("@scalar/openapi-upgrader/2.0-to-3.0");
  const paths = root
    .at("paths")
    .entries()
    .filter(([path]) => !path.startsWith("x-"))
    .map(([path, item]) => [path, pathItem(item, root, documents, notices)] as const);
  const document = { ...(root.value as Fields), swagger: "2.0", paths: Object.fromEntries(paths) };
  let converted: Fields;
  try {
    converted = upgradeFromTwoToThree(structuredClone(document));
  } catch (error) {
    throw new ContractError(root, `not valid Swagger 2.0: ${(error as Error).message}`);
  }
  // The converter leaves every form optional, even one with a required field.
  for (const item of Object.values(converted.paths as Record<string, Record<string, ConvertedOperation>>)) {
    for (const method of METHODS) {
      const body = item[method]?.requestBody;
      if (body && FORMS.some((type) => body.content?.[type]?.schema?.required?.length))
        body.required ??= item[method]?.["x-has-form"];
    }
  }
  // Other files still refer to the schemas by their old place.
  return { ...converted, definitions: (converted.components as Fields | undefined)?.schemas };
}

interface ConvertedOperation {
  "x-has-form": boolean;
  requestBody?: { required?: boolean; content?: Record<string, { schema?: { required?: string[] } }> };
}

function pathItem(reference: Node, root: Node, documents: Documents, notices: Notices): Fields {
  const { node: item, address } = follow(reference, "", documents);
  const parametersOf = (owner: Node): Fields[] =>
    owner
      .at("parameters")
      .items()
      .map((each) => parameter(follow(each, address, documents), notices));
  const shared = parametersOf(item);
  const result: Fields = { ...(item.value as Fields), parameters: shared };
  for (const [method, node] of item.entries().filter(([name]) => METHODS.includes(name))) {
    const { schemes: _schemes, ...operation } = Object.fromEntries(
      node.entries().map(([name, { value }]) => [name, value]),
    );
    const parameters = parametersOf(node);
    const hasForm = [...shared, ...parameters].some((each) => each.in === "formData");
    const declared = (operation.consumes === undefined ? root : node).at("consumes").items();
    const types = declared.map((type) => type.text());
    const forms = FORMS.filter((form) => types.some((type) => type.toLowerCase().startsWith(form)));
    const [usable, fallback] = hasForm ? [forms, FORMS] : [types, ["application/json"]];
    const consumes = usable.length > 0 ? usable : fallback;
    result[method] = { ...operation, parameters, consumes, "x-has-form": hasForm };
  }
  return result;
}

function parameter({ node, address }: Followed, notices: Notices): Fields {
  const place = node.at("in").text();
  const { allowEmptyValue: _allowEmptyValue, ...fields } = rebased(node.value, address) as Fields;
  if (fields.type !== "array") return fields;
  const collectionFormat = String(fields.collectionFormat ?? "csv");
  const readable = place === "query" || place === "formData" ? ["csv", "ssv", "pipes", "multi"] : ["csv"];
  const isNested = node.at("items").at("type").value === "array";
  if (readable.includes(collectionFormat) && !isNested) return { ...fields, collectionFormat };
  notices.add(`the items of a ${isNested ? "nested" : collectionFormat} list in ${place}`, node);
  return { name: fields.name, in: place, required: fields.required ?? false, type: "string" };
}

interface Followed {
  readonly node: Node;
  /** Its file, relative to the contract; empty for the contract itself. */
  readonly address: string;
}

function follow(start: Node, startAddress: string, documents: Documents): Followed {
  // This refuses a circle, so the loop below ends.
  documents.follow(start);
  let [node, address] = [start, startAddress];
  while (node.at("$ref").value !== undefined) {
    const [file] = node.at("$ref").text().split("#");
    if (file) address = beside(address, file);
    node = documents.resolve(node.at("$ref"));
  }
  return { node, address };
}

/** A copy of a value from the file at `address`, whose references work from the contract. */
function rebased(value: unknown, address: string): unknown {
  if (Array.isArray(value)) return value.map((item) => rebased(item, address));
  if (!isObject(value) || address === "") return value;
  const entries = Object.entries(value).map(([key, member]) => {
    if (key !== "$ref" || typeof member !== "string") return [key, rebased(member, address)];
    const [file, fragment = ""] = member.split("#");
    return [key, `${file ? beside(address, file) : address}#${fragment}`];
  });
  return Object.fromEntries(entries);
}
