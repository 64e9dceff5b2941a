import { Ajv2020 } from "ajv/dist/2020.js";
import { type Fields, list } from "../json.ts";
import type { Schema } from "./schema.ts";

/** The keywords that hold no schema. */
const ASSERTIONS =
  `type enum const multipleOf maximum exclusiveMaximum minimum exclusiveMinimum maxLength minLength
  pattern format maxItems minItems uniqueItems maxContains minContains maxProperties minProperties required
  dependentRequired`.split(/\s+/);
const BOUNDS = { minimum: "exclusiveMinimum", maximum: "exclusiveMaximum" };
const metaSchema = new Ajv2020({ strict: false, logger: false });

/** A schema's assertions and examples, as 2020-12 writes them. One that the meta-schema refuses is left out. */
export function assertionsOf(source: Fields): Schema {
  const written = { ...source };
  if (Array.isArray(source.required)) written.required = [...new Set(source.required)];
  for (const [bound, exclusive] of Object.entries(BOUNDS)) {
    if (source[exclusive] === true) written[exclusive] = source[bound];
  }
  const schema: Schema = {};
  for (const keyword of ASSERTIONS) {
    const value = written[keyword];
    if (value !== undefined && metaSchema.validateSchema({ [keyword]: value })) schema[keyword] = value;
  }
  const examples = [source.example, source["x-example"], ...list(source.examples)];
  schema.examples = examples.filter((example) => example !== undefined);
  schema.allOf = [];
  // Ajv refuses to compile an empty enum.
  if (schema.enum?.length === 0) {
    delete schema.enum;
    schema.allOf.push({ not: {} });
  }
  if (schema.pattern !== undefined) {
    schema.pattern = ecmaPattern(schema.pattern);
    if (schema.pattern === undefined)
      schema.allOf.push({ if: { not: { type: "string" } }, else: { unreadable: FOREIGN_PATTERN } });
  }
  return schema;
}

export const FOREIGN_PATTERN = "a pattern that is not ECMAScript";

/** The pattern in a form that compiles with the `u` flag, if at most escaped punctuation such as `\_` prevents that. */
export function ecmaPattern(source: string): string | undefined {
  const withHexEscapes = source.replace(/\\(.)/gs, (whole, character: string) =>
    /[ -/:-@[-`{-~]/.test(character) ? `\\x${character.charCodeAt(0).toString(16)}` : whole,
  );
  return [source, withHexEscapes].find((each) => {
    try {
      return new RegExp(each, "u");
    } catch {
      return false;
    }
  });
}
