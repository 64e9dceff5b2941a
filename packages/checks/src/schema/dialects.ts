// What older drafts and OpenAPI say in their own way, rewritten as JSON Schema 2020-12 says it.
import { AS_WRITTEN, isKnownFormat, type Schema } from "@wirebin/input";
import type { Node } from "../load/node.ts";
import type { Notices } from "../load/notices.ts";

const BOUNDS = [
  ["minimum", "exclusiveMinimum"],
  ["maximum", "exclusiveMaximum"],
] as const;
const COMBINING = ["$ref", "allOf", "anyOf", "oneOf", "not", "if", "const"];

/** Up to draft 4, `exclusiveMinimum: true` changes the meaning of `minimum`. */
export function rewriteExclusiveBounds(schema: Schema): void {
  const written = schema[AS_WRITTEN];
  for (const [bound, exclusive] of BOUNDS) {
    if (typeof schema[exclusive] !== "boolean") continue;
    if (schema[exclusive] && bound in schema) {
      schema[exclusive] = schema[bound];
      if (written) written[exclusive] = written[bound];
      delete schema[bound];
    } else delete schema[exclusive];
  }
}

/** OpenAPI 3.0's `nullable`, read as authors mean it: null is allowed, whatever else is said. */
export function orNull(schema: Schema): Schema {
  if (COMBINING.some((keyword) => keyword in schema))
    return { anyOf: [schema, { type: "null" }], ...("default" in schema && { default: schema.default }) };
  const types = [schema.type ?? "null"].flat();
  if (!types.includes("null")) schema.type = [...types, "null"];
  if (schema.enum && !schema.enum.includes(null)) schema.enum = [...schema.enum, null];
  return schema;
}

/** Announces what a schema asks for in valid terms, but is not held to. */
export function announceUnenforced(schema: Schema, node: Node, notices: Notices): void {
  if (typeof schema.format === "string" && !isKnownFormat(schema.format))
    notices.add(`format "${schema.format}"`, node.at("format"));
  const { $schema: dialect } = node.value as Schema;
  if (typeof dialect === "string" && !/json-schema\.org|spec\.openapis\.org/.test(dialect))
    notices.add(`dialect "${dialect}": read as JSON Schema 2020-12`, node.at("$schema"));
  if (schema.readOnly) notices.add('keyword "readOnly": a request may send such a property', node);
  for (const name of Object.keys(schema.xml ?? {}))
    if (name === "namespace" || name === "attribute") notices.add(`xml "${name}"`, node.at("xml").at(name));
}
