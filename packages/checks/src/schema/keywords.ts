import { fullFormats } from "ajv-formats/dist/formats.js";

const words = (list: string): ReadonlySet<string> => new Set(list.split(/\s+/));

/** Keywords whose value is a schema, a list of them, or a map of them. */
export const ONE_SCHEMA = words(`additionalProperties items contains not if then else propertyNames
  unevaluatedItems unevaluatedProperties`);
export const SCHEMA_LIST = words("allOf anyOf oneOf prefixItems");
export const SCHEMA_MAP = words("properties patternProperties dependentSchemas dependencies");

/** Keywords that are kept as they are: the rules, and what a form or a decoder has use for. */
export const KEPT = words(`type enum const multipleOf maximum exclusiveMaximum minimum exclusiveMinimum
  maxLength minLength pattern maxItems minItems uniqueItems maxContains minContains maxProperties
  minProperties required dependentRequired format default title description deprecated readOnly
  writeOnly xml x-wirebin-pipe x-wirebin-message`);

/** Keywords that ask nothing of a request. */
export const IGNORED =
  words(`$schema $id id $anchor $dynamicAnchor $recursiveAnchor $comment $defs definitions
  $vocabulary example examples externalDocs discriminator`);

/** What counts beside a `$ref` even in the versions that ignore its siblings. */
export const BESIDE_REF = words(`$ref default title description deprecated readOnly writeOnly xml nullable
  x-wirebin-pipe x-wirebin-message`);

/** Keywords whose numbers are judged by their digits. */
export const NUMERIC = words("enum const multipleOf maximum exclusiveMaximum minimum exclusiveMinimum");

/** The formats that are checked. */
export const FORMATS: typeof fullFormats = fullFormats;
