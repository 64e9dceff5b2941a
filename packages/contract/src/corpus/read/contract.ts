import { type Fields, fields, isObject, list } from "../json.ts";
import { Documents } from "./documents.ts";
import type { Contract, Operation } from "./model.ts";
import { openApiInputs, readMedia } from "./openapi.ts";
import { swaggerInputs } from "./swagger.ts";

const METHODS = ["get", "put", "post", "delete", "options", "head", "patch", "trace", "query"];

/** The contract in a parsed file. Undefined unless it is Swagger 2.0 or OpenAPI 3, with an operation. */
export function readContract(file: string, root: unknown): Contract | undefined {
  if (!isObject(root) || !(/^3/.test(String(root.openapi)) || /^2/.test(String(root.swagger))))
    return undefined;
  const documents = new Documents(file, root);
  const paths = Object.entries(fields(root.paths)).filter(([path]) => path.startsWith("/"));
  const webhooks = Object.entries({ ...fields(root["x-webhooks"]), ...fields(root.webhooks) });
  const operations = [
    ...paths.flatMap(([path, item]) => operationsOf(documents.follow(item), path, documents)),
    ...webhooks.flatMap(([name, item]) =>
      operationsOf(documents.follow(item), `/webhooks/${name.replace(/^\//, "")}`, documents, name),
    ),
  ];
  return operations.length > 0 ? { file, documents, operations } : undefined;
}

function operationsOf(item: Fields, path: string, documents: Documents, webhook?: string): Operation[] {
  const { root } = documents;
  const schemes = fields(root.securityDefinitions ?? fields(root.components).securitySchemes);
  const fixed = METHODS.filter((name) => isObject(item[name])).map(
    (name) => [name.toUpperCase(), item[name]] as const,
  );
  return [...fixed, ...Object.entries(fields(item.additionalOperations))].map(([method, reference]) => {
    const operation = documents.follow(reference);
    const declared = [...list(item.parameters), ...list(operation.parameters)]
      .map((each) => documents.follow(each))
      .filter((each) => each.name !== undefined);
    // The operation's own replace those of its path.
    const parameters = [...new Map(declared.map((each) => [`${each.in} ${each.name}`, each])).values()];
    return {
      id: String(operation.operationId ?? webhook ?? `${method} ${path}`),
      method,
      path,
      success: successOf(operation, documents),
      security: list(operation.security ?? root.security).map((requirement) =>
        Object.keys(fields(requirement)).map((name) => documents.follow(schemes[name])),
      ),
      ...(root.openapi === undefined
        ? swaggerInputs(operation, parameters, root)
        : openApiInputs(operation, parameters, documents)),
    };
  });
}

function successOf(operation: Fields, documents: Documents): Operation["success"] {
  const responses = documents.follow(operation.responses);
  const [key] = Object.keys(responses)
    .filter((each) => /^2(\d\d|XX)$/i.test(each))
    .sort();
  if (key === undefined) return undefined;
  const { content, schema, examples } = documents.follow(responses[key]);
  const produced = list(operation.produces ?? documents.root.produces).map(String);
  const types = schema === undefined ? [] : produced.length > 0 ? produced : ["application/json"];
  const inSwagger = [...types, ...Object.keys(fields(examples))].map(
    (type) => [type, { schema, example: fields(examples)[type] }] as const,
  );
  const entries = documents.root.swagger ? inSwagger : Object.entries(fields(content));
  return {
    status: Number(key.replace(/XX/i, "00")),
    content: entries.map(([type, media]) => readMedia(type, documents.follow(media), documents)),
  };
}
