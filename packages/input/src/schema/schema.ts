import { valuesOf } from "@wirebin/core";
import { isObject } from "../formats/data.ts";

// What a schema carries beside its keywords. As symbols, these survive a copy and stay out of JSON.
export const DISCRIMINATOR: unique symbol = Symbol("discriminator");
export const AS_WRITTEN: unique symbol = Symbol("as written");
export const EXAMPLES: unique symbol = Symbol("examples");
export const HAS_GAP: unique symbol = Symbol("has a gap");
/** On a parent as its subtypes see it. It chooses nothing there, but still tells each subtype's tag. */
export const INHERITED_DISCRIMINATOR: unique symbol = Symbol("inherited discriminator");

/** A linked schema: JSON Schema 2020-12, in which each `$ref` names an entry of `Shapes.definitions`. */
export interface Schema {
  [keyword: string]: unknown;
  $ref?: string;
  type?: string | string[];
  enum?: unknown[];
  required?: string[];
  properties?: Record<string, Schema>;
  patternProperties?: Record<string, Schema>;
  additionalProperties?: Schema | boolean;
  items?: Schema | boolean;
  prefixItems?: Schema[];
  allOf?: Schema[];
  anyOf?: Schema[];
  oneOf?: Schema[];
  xml?: { name?: string; wrapped?: boolean };
  /** Belongs to its `oneOf` or, without one, to its `anyOf`. */
  [DISCRIMINATOR]?: Discriminator | undefined;
  /** Its numeric keywords as their file's decoder gave them, with all digits. */
  [AS_WRITTEN]?: Record<string, unknown>;
  /** Its `example` and `examples`. Only the schema of a reply has them. */
  [EXAMPLES]?: readonly unknown[];
  /** One of its rules was flawed and is left out, so a value that passes might not have. */
  [HAS_GAP]?: true;
  [INHERITED_DISCRIMINATOR]?: Discriminator;
}

/** OpenAPI's way to choose an alternative by the value of one property, the tag. */
export interface Discriminator {
  readonly property: string;
  /** By the tag: the entries of `mapping`, and the alternatives' own names. */
  readonly named: ReadonlyMap<string, Schema>;
  /** For a tag that is missing or means nothing. */
  readonly fallback: Schema | undefined;
}

/** The types that a schema itself names or implies. */
export function typesOf(schema: Schema): string[] {
  if (schema.type !== undefined) return valuesOf(schema.type);
  if (schema.properties) return ["object"];
  return (schema.enum ?? ("const" in schema ? [schema.const] : [])).map((value) =>
    value === null ? "null" : typeof value,
  );
}

/** The schemas of an array's first items, and of the rest. TypeBox writes a tuple as a list under `items`. */
export function itemSchemas({ prefixItems = [], items }: Schema): {
  first: readonly Schema[];
  rest: Schema | boolean | undefined;
} {
  return Array.isArray(items) ? { first: items, rest: undefined } : { first: prefixItems, rest: items };
}

export function alternativesOf({ anyOf = [], oneOf = [] }: Schema): Schema[] {
  return [...anyOf, ...oneOf];
}

/** The schemas that apply to the same value as this one if a condition holds. */
export function conditionalsOf(schema: Schema): Schema[] {
  const dependent = [schema.dependentSchemas, schema.dependencies].flatMap((map) => Object.values(map ?? {}));
  return [schema.then, schema.else, ...dependent].filter(isObject);
}

/** The schemas that this one gives to the properties or items of a value. */
export function memberSchemasOf(schema: Schema): Schema[] {
  const named = [schema.properties, schema.patternProperties].flatMap((map) => Object.values(map ?? {}));
  const { first, rest } = itemSchemas(schema);
  return [...named, schema.additionalProperties, schema.unevaluatedProperties, ...first, rest].filter(
    isObject,
  );
}

/** Takes any value. It is one object, since what is known of a schema is remembered by its identity. */
export const ANYTHING: Schema = Object.freeze({});
