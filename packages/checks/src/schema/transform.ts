import { coerceScalar, isObject, mapValues, PIPES, type Schema, typesOf } from "@wirebin/input";
import type { Validator } from "./validator.ts";

interface Pass {
  /** Changes a value for one schema, without going into its members. */
  step(value: unknown, schema: Schema): unknown;
  /** Takes a value through the alternative that suits it. */
  choose(value: unknown, alternatives: Schema[]): unknown;
}

/** Takes a value through a schema and all that apply with it. The value itself is never changed. */
function walk(start: unknown, schema: Schema, pass: Pass, validator: Validator): unknown {
  const { shapes } = validator;
  const through = (value: unknown, schemas: Schema[]): unknown =>
    schemas.reduce((current, each) => walk(current, each, pass, validator), value);
  let value = pass.step(start, schema);
  if (Array.isArray(value))
    value = value.map((item, index) => through(item, shapes.forMember(schema, index)));
  else if (isObject(value))
    value = mapValues(value, (member, key) => through(member, shapes.forMember(schema, key)));
  value = through(value, shapes.parts(schema));
  for (const alternatives of [schema.oneOf, schema.anyOf])
    if (alternatives) value = pass.choose(value, alternatives);
  if (schema.if === undefined) return value;
  const holds = isObject(schema.if) ? validator.accepts(schema.if, value) : schema.if;
  return through(value, [holds ? schema.then : schema.else].filter(isObject));
}

/** Applies the pipes and, to what arrived as text, the coercion. Comes before validation. */
export function prepare(value: unknown, schema: Schema, isText: boolean, validator: Validator): unknown {
  if (!isText && !validator.linker.hasPipes) return value;
  const pass: Pass = {
    step(sent, own) {
      const types = typesOf(own);
      if (typeof sent !== "string") return sent;
      const pipes = (own["x-wirebin-pipe"] ?? []) as string[];
      const text = pipes.reduce((current, name) => PIPES[name]?.(current) ?? current, sent);
      if (!isText || (types.includes("string") && validator.accepts(own, text))) return text;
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
        const value = walk(sent, alternative, pass, validator);
        const errors = validator.errors(alternative, value);
        if (errors.length === 0) return value;
        const isOtherType = errors.some(
          ({ keyword, instancePath }) => keyword === "type" && instancePath === "",
        );
        if (!isOtherType && errors.length < best.faults) best = { value, faults: errors.length };
      }
      return best.value;
    },
  };
  return walk(value, schema, pass, validator);
}

/** Fills in missing properties. Comes after validation, so that a default never hides or causes a fault. */
export function fillDefaults(value: unknown, schema: Schema, validator: Validator): unknown {
  const pass: Pass = {
    step(sent, { properties = {} }) {
      if (!isObject(sent)) return sent;
      const missing = Object.entries(properties).filter(([name]) => !Object.hasOwn(sent, name));
      const defaults = missing.map(([name, each]) => [name, validator.shapes.keyword(each, "default")]);
      // Marked, so that the walk does not go into a default and fill a recursive schema without end.
      const filled = defaults
        .filter(([, each]) => each !== undefined)
        .map(([name, each]) => [name, () => each]);
      return { ...sent, ...Object.fromEntries(filled) };
    },
    choose(sent, alternatives) {
      const matching = alternatives.find((each) => validator.accepts(each, unmark(sent, false)));
      return matching ? walk(sent, matching, pass, validator) : sent;
    },
  };
  return unmark(walk(value, schema, pass, validator), true);
}

/** Replaces each marked default by its value, or drops it to give the value as it was sent. */
function unmark(value: unknown, keep: boolean): unknown {
  if (typeof value === "function") return value();
  if (Array.isArray(value)) return value.map((item) => unmark(item, keep));
  if (!isObject(value)) return value;
  const members = Object.entries(value).filter(([, member]) => keep || typeof member !== "function");
  return Object.fromEntries(members.map(([key, member]) => [key, unmark(member, keep)]));
}
