import { parseMediaType } from "@wirebin/core";
import { isObject, mapValues } from "@wirebin/input";
import type { Documents } from "./documents.ts";
import { ContractError } from "./errors.ts";
import type { Node } from "./node.ts";
import type { Fields } from "./structure.ts";
import type { Copier } from "./swagger-copier.ts";

interface Sources {
  readonly root: Node;
  readonly documents: Documents;
  readonly copier: Copier;
}

/** An operation's responses, as OpenAPI 3.0 has them. No check needs them, so a flaw here gets no notice yet. */
export function convertResponses(operation: Fields, { root, documents, copier }: Sources): object {
  const produces = operation.at("produces").value ?? root.at("produces").value;
  const types = Array.isArray(produces) && produces.length > 0 ? produces.map(String) : ["application/json"];
  const responses = operation.at("responses");
  return mapValues(isObject(responses.value) ? responses.value : {}, (_response, status) => {
    try {
      return convertResponse(Object(copier.copy(documents.follow(responses.at(status)))), types);
    } catch (error) {
      if (error instanceof ContractError) return responses.at(status).value;
      throw error;
    }
  });
}

function convertResponse(
  { schema, examples, headers }: Record<string, unknown>,
  produced: readonly string[],
): object {
  const byType = isObject(examples) ? examples : {};
  const isFile = isObject(schema) && schema.type === "file";
  const types = [...(schema === undefined ? [] : produced), ...Object.keys(byType)];
  const media = (type: string): object => ({
    schema: isFile ? { type: "string", format: "binary" } : schema,
    example: type in byType ? byType[type] : byType[parseMediaType(type).type],
  });
  return {
    // A header has its schema's keywords on itself.
    headers: mapValues(isObject(headers) ? headers : {}, (header) => ({ schema: header })),
    content: Object.fromEntries(types.map((type) => [type, media(type)])),
  };
}
