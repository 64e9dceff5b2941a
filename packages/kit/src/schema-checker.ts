import type { TSchema } from "@sinclair/typebox";
import { Errors } from "@sinclair/typebox/errors";
import { Check } from "@sinclair/typebox/value";
import { MAX_ISSUES, preview } from "@wirebin/core";
import { type Checker, isObject, PIPES, type Schema, Shapes } from "@wirebin/input";

const ONE_OR_LIST = [
  "items",
  "additionalProperties",
  "unevaluatedProperties",
  "contains",
  "not",
  "allOf",
  "anyOf",
];
const MAPS = ["properties", "patternProperties", "$defs"];

/** TypeBox as the shared input layer wants it, for one schema and all that lie within it. */
export class SchemaChecker implements Checker {
  readonly shapes: Shapes = new Shapes();
  /** The schemas with an `$id`, which a recursive schema refers to. */
  readonly references: TSchema[] = [];
  hasPipes: boolean = false;

  /** Throws if an `x-wirebin-` keyword or a reference is wrong. `place` names the schema in that error. */
  constructor(root: TSchema, place: string) {
    const places = new Map<Schema, string>([[root, place]]);
    for (const [schema, at] of places) {
      checkExtensions(schema, at);
      this.hasPipes ||= schema["x-wirebin-pipe"] !== undefined;
      if (typeof schema.$id === "string") {
        this.shapes.definitions.set(schema.$id, schema);
        this.references.push(schema as TSchema);
      }
      for (const child of ONE_OR_LIST.flatMap((keyword) => schema[keyword])) {
        if (isObject(child)) places.set(child, at);
      }
      for (const [name, child] of MAPS.flatMap((keyword) => Object.entries(schema[keyword] ?? {}))) {
        if (isObject(child)) places.set(child, `${at}.${name}`);
      }
    }
    for (const [{ $ref }, at] of places) {
      if ($ref === undefined || this.shapes.definitions.has($ref)) continue;
      throw new Error(`${at}: refers to "${$ref}", which is not within this schema`);
    }
  }

  accepts(schema: Schema, value: unknown): boolean {
    return Check(schema as TSchema, this.references, value);
  }

  faults(schema: Schema, value: unknown): number {
    if (this.accepts(schema, value)) return 0;
    const type = value === null ? "null" : Array.isArray(value) ? "array" : typeof value;
    const { types } = this.shapes.of(schema);
    if (!types.some((each) => each.replace("integer", "number") === type)) return Number.POSITIVE_INFINITY;
    let count = 0;
    for (const _error of Errors(schema as TSchema, this.references, value)) if (++count === MAX_ISSUES) break;
    return count;
  }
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
