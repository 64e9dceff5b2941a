// Hands TypeBox's schemas to the evaluator that also judges contracts. They are JSON Schema already, except
// for the types of JavaScript that a pipe or a form can give, such as bytes: those TypeBox checks itself.
import type { TSchema } from "@sinclair/typebox";
import { Errors } from "@sinclair/typebox/errors";
import { preview } from "@wirebin/core";
import {
  alternativesOf,
  assertion,
  type Check,
  conditionalsOf,
  isJsonSchemaType,
  isObject,
  itemSchemas,
  PIPES,
  type Schema,
  Shapes,
  Validator,
} from "@wirebin/input";

const ONE_SCHEMA = [
  "additionalProperties",
  "unevaluatedProperties",
  "propertyNames",
  "contains",
  "not",
  "if",
];
const SCHEMA_MAPS = ["properties", "patternProperties", "$defs"];

/** Throws if an `x-wirebin-` keyword or a reference is wrong. `place` names the schema in that error. */
export function validatorFor(root: TSchema, place: string): Validator {
  const shapes = new Shapes();
  const places = new Map<Schema, string>([[root, place]]);
  for (const [schema, at] of places) {
    checkExtensions(schema, at);
    if (typeof schema.$id === "string") shapes.definitions.set(schema.$id, schema);
    const { first, rest } = itemSchemas(schema);
    const combined = [...(schema.allOf ?? []), ...alternativesOf(schema), ...conditionalsOf(schema)];
    for (const child of [...first, rest, ...combined, ...ONE_SCHEMA.map((keyword) => schema[keyword])]) {
      if (isObject(child)) places.set(child, at);
    }
    for (const [name, child] of SCHEMA_MAPS.flatMap((keyword) => Object.entries(schema[keyword] ?? {}))) {
      if (isObject(child)) places.set(child, `${at}.${name}`);
    }
  }
  for (const [{ $ref }, at] of places) {
    if ($ref === undefined || shapes.definitions.has($ref)) continue;
    throw new Error(`${at}: refers to "${$ref}", which is not within this schema`);
  }
  return new Validator(shapes, { otherTypeChecks });
}

/** What TypeBox says against a value, for a schema whose type is not one of JSON's. */
export function otherTypeMessage(schema: Schema, value: unknown): string | undefined {
  if (!isOtherType(schema)) return undefined;
  return Errors(schema as TSchema, value)
    .First()
    ?.message.replace(/^E/, "e");
}

function isOtherType({ type }: Schema): boolean {
  return typeof type === "string" && !isJsonSchemaType(type);
}

function otherTypeChecks(schema: Schema): Check[] | undefined {
  if (!isOtherType(schema)) return undefined;
  return [assertion("type", schema, (value) => otherTypeMessage(schema, value) === undefined)];
}

function checkExtensions(schema: Schema, place: string): void {
  const { "x-wirebin-pipe": pipes = [], "x-wirebin-message": message = "", ...others } = schema;
  if (!Array.isArray(pipes))
    throw new Error(`${place}: x-wirebin-pipe: expected a list, got ${preview(pipes)}`);
  for (const pipe of pipes) {
    if (Object.hasOwn(PIPES, pipe)) continue;
    throw new Error(
      `${place}: x-wirebin-pipe: expected ${Object.keys(PIPES).join(", ")}, got ${preview(pipe)}`,
    );
  }
  if (!(isObject(message) ? Object.values(message) : [message]).every((each) => typeof each === "string")) {
    throw new Error(`${place}: x-wirebin-message: expected a text, or texts by keyword`);
  }
  const unknown = Object.keys(others).find((keyword) => keyword.startsWith("x-wirebin"));
  if (unknown) throw new Error(`${place}: expected x-wirebin-pipe or x-wirebin-message, got ${unknown}`);
}
