import { coerceScalar } from "./coerce.ts";
import { isObject, isPlainObject, mapValues } from "./formats/data.ts";
import { PIPES } from "./pipes.ts";
import { type Schema, type Shapes, typesOf } from "./shapes.ts";

/** What this package needs of a schema library: an evaluator for a contract, TypeBox for the kit. */
export interface Checker {
  readonly shapes: Shapes;
  /** Some schema has an `x-wirebin-pipe`. */
  readonly hasPipes: boolean;
  /** The alternatives that a discriminator leaves for a value. */
  narrow?(alternatives: Schema[], value: unknown): Schema[];
  accepts(schema: Schema, value: unknown): boolean;
  /** How many faults a value has, or infinity if it is of another type altogether. */
  faults(schema: Schema, value: unknown): number;
}

export interface Pass {
  /** Changes a value for one schema, without going into its members. */
  step(value: unknown, schema: Schema): unknown;
  /** Takes a value through the alternative that suits it. */
  choose(value: unknown, alternatives: Schema[]): unknown;
}

/** Takes a value through a schema and all that apply with it. The value itself is never changed. */
export function walk(start: unknown, schema: Schema, pass: Pass, checker: Checker): unknown {
  const { shapes } = checker;
  const through = (value: unknown, schemas: Schema[]): unknown =>
    schemas.reduce((current, each) => walk(current, each, pass, checker), value);
  let value = pass.step(start, schema);
  if (Array.isArray(value))
    value = value.map((item, index) => through(item, shapes.forMember(schema, index)));
  else if (isPlainObject(value))
    value = mapValues(value, (member, key) => through(member, shapes.forMember(schema, key)));
  value = through(value, shapes.parts(schema));
  for (const alternatives of [schema.oneOf, schema.anyOf])
    if (alternatives) value = pass.choose(value, checker.narrow?.(alternatives, value) ?? alternatives);
  if (schema.if === undefined) return value;
  const holds = isObject(schema.if) ? checker.accepts(schema.if, value) : schema.if;
  return through(value, [holds ? schema.then : schema.else].filter(isObject));
}

/** Applies the pipes and, to what arrived as text, the coercion. Comes before validation. */
export function prepare(value: unknown, schema: Schema, isText: boolean, checker: Checker): unknown {
  if (!isText && !checker.hasPipes) return value;
  const pass: Pass = {
    step(sent, own) {
      const types = typesOf(own);
      if (typeof sent !== "string") return sent;
      const pipes = (own["x-wirebin-pipe"] ?? []) as string[];
      const text = pipes.reduce((current, name) => PIPES[name]?.(current) ?? current, sent);
      if (!isText || (types.includes("string") && checker.accepts(own, text))) return text;
      if (types.includes("null") && (text === "" || text === "null")) return null;
      return types.length > 0 &&
        types.every((type) => type === "array" || type === "null") &&
        types.includes("array")
        ? [text]
        : coerceScalar(text, types);
    },
    choose(sent, alternatives) {
      let best = { value: sent, faults: Number.POSITIVE_INFINITY };
      for (const alternative of alternatives) {
        const value = walk(sent, alternative, pass, checker);
        const faults = checker.faults(alternative, value);
        if (faults === 0) return value;
        if (faults < best.faults) best = { value, faults };
      }
      return best.value;
    },
  };
  return walk(value, schema, pass, checker);
}
