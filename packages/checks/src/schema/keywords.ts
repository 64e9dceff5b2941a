import { preview, valuesOf } from "@wirebin/core";
import { isJsonSchemaType, isObject, PIPES, unicodePattern } from "@wirebin/input";

const words = (list: string): ReadonlySet<string> => new Set(list.split(/\s+/));

/** Keywords whose value is a schema, a list of them, or a map of them. */
export const ONE_SCHEMA = words(`additionalProperties items contains not if then else propertyNames
  unevaluatedItems unevaluatedProperties`);
export const SCHEMA_LIST = words("allOf anyOf oneOf prefixItems");
export const SCHEMA_MAP = words("properties patternProperties dependentSchemas dependencies");

/** Keywords that ask nothing of a request, or that are read together with another. */
export const IGNORED =
  words(`$schema $id id $anchor $dynamicAnchor $recursiveAnchor $comment $defs definitions
  $vocabulary example examples externalDocs discriminator additionalItems`);

/** Keywords that describe a value. These count beside a `$ref` even in the versions that ignore its siblings. */
export const ANNOTATIONS = words(`default title description deprecated readOnly writeOnly xml nullable
  x-wirebin-pipe x-wirebin-message`);

/** Keywords whose numbers are judged by their digits. */
export const NUMERIC = words("enum const multipleOf maximum exclusiveMaximum minimum exclusiveMinimum");

/** Says what is wrong with a keyword's value, if anything. */
type FlawFinder = (value: unknown) => string | undefined;

const expecting =
  (wanted: string, fits: (value: unknown) => boolean): FlawFinder =>
  (value) =>
    fits(value) ? undefined : `expected ${wanted}, got ${preview(value)}`;
const isText = (value: unknown): boolean => typeof value === "string";
const isNames = (value: unknown): boolean => Array.isArray(value) && value.every(isText);
const anything: FlawFinder = () => undefined;

export const namesFlaw: FlawFinder = expecting("a list of names", isNames);

export function patternFlaw(source: unknown): string | undefined {
  if (typeof source !== "string") return `expected a string, got ${preview(source)}`;
  try {
    unicodePattern(source);
    return undefined;
  } catch {
    return `${JSON.stringify(source)} is not a valid regular expression, and has no translation into one`;
  }
}

function typeFlaw(value: unknown): string | undefined {
  const wrong = valuesOf(value).filter((name) => !isJsonSchemaType(name));
  if (wrong.length === 0 && valuesOf(value).length > 0) return undefined;
  return `expected array, boolean, integer, null, number, object or string, got ${preview(wrong[0])}`;
}

function pipesFlaw(value: unknown): string | undefined {
  if (!Array.isArray(value)) return `expected a list, got ${preview(value)}`;
  const wrong = value.filter((name) => !Object.hasOwn(PIPES, name));
  return wrong.length > 0 ? `expected ${Object.keys(PIPES).join(", ")}, got ${preview(wrong[0])}` : undefined;
}

const FLAW_FINDERS: Readonly<Record<string, FlawFinder>> = {
  type: typeFlaw,
  enum: expecting("a list", Array.isArray),
  "const default title description": anything,
  "maximum minimum": expecting("a number", Number.isFinite),
  "exclusiveMaximum exclusiveMinimum": expecting(
    "a number, true or false",
    (value) => Number.isFinite(value) || typeof value === "boolean",
  ),
  multipleOf: expecting("a number above 0", (value) => typeof value === "number" && value > 0),
  "maxLength minLength maxItems minItems maxContains minContains maxProperties minProperties": expecting(
    "a whole number, 0 or more",
    (value) => Number.isInteger(value) && Number(value) >= 0,
  ),
  pattern: patternFlaw,
  format: expecting("a string", isText),
  "uniqueItems deprecated readOnly writeOnly nullable": expecting(
    "true or false",
    (value) => typeof value === "boolean",
  ),
  required: namesFlaw,
  dependentRequired: expecting(
    "lists of names",
    (value) => isObject(value) && Object.values(value).every(isNames),
  ),
  xml: expecting("an object", isObject),
  "x-wirebin-pipe": pipesFlaw,
  "x-wirebin-message": expecting("a text, or texts by keyword", (value) =>
    (isObject(value) ? Object.values(value) : [value]).every(isText),
  ),
};

/** The keywords that are kept as they are written, each with the way to find a flaw in its value. */
export const KEPT: ReadonlyMap<string, FlawFinder> = new Map(
  Object.entries(FLAW_FINDERS).flatMap(([keywords, finder]) =>
    keywords.split(" ").map((keyword) => [keyword, finder] as const),
  ),
);
