import { valuesOf } from "@wirebin/core";
import { PIPES, type Schema, userPattern } from "@wirebin/input";
import type { Node } from "../load/documents.ts";
import { ContractError } from "../load/errors.ts";
import type { Notices } from "../load/notices.ts";
import { FORMATS } from "./keywords.ts";

/** Signs that a pattern is valid in another language, rather than mistyped. */
const FOREIGN_SYNTAX = /\\[a-z\d]|[*+?}]\+|\(\?[^:]|\[:|&&|\{,/i;

/** Throws for a keyword whose value cannot be used, and announces one that is not enforced. */
export function checkValues(schema: Schema, node: Node, notices: Notices): void {
  if (schema.format !== undefined && !Object.hasOwn(FORMATS, node.at("format").text())) {
    notices.add(`format "${schema.format}"`, node.at("format"));
  }
  const dialect = node.at("$schema");
  if (typeof dialect.value === "string" && !/json-schema\.org|spec\.openapis\.org/.test(dialect.value)) {
    notices.add(`dialect "${dialect.value}": read as JSON Schema 2020-12`, dialect);
  }
  if (schema.readOnly) notices.add('keyword "readOnly": a request may send such a property', node);
  for (const [name, hint] of node.at("xml").entries()) {
    if (name === "namespace" || name === "attribute") notices.add(`xml "${name}"`, hint);
  }
  for (const pattern of [...valuesOf(schema.pattern), ...Object.keys(schema.patternProperties ?? {})]) {
    try {
      userPattern(String(pattern));
    } catch {
      if (!FOREIGN_SYNTAX.test(String(pattern)))
        throw new ContractError(node, `${JSON.stringify(pattern)} is not a valid regular expression`);
      notices.add(`pattern ${JSON.stringify(pattern)}, which has no translation`, node);
      if (pattern === schema.pattern) delete schema.pattern;
      else {
        // Without the pattern, nothing tells which properties are additional.
        delete schema.patternProperties?.[String(pattern)];
        schema.additionalProperties = true;
      }
    }
  }
  for (const pipe of node.at("x-wirebin-pipe").items()) {
    if (Object.hasOwn(PIPES, pipe.text())) continue;
    throw new ContractError(pipe, `expected ${Object.keys(PIPES).join(", ")}, got "${pipe.text()}"`);
  }
  const message = node.at("x-wirebin-message");
  if (typeof message.value !== "string") for (const [, each] of message.entries()) each.text();
}
