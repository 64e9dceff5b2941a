// Changes a value as its schema directs, before it is judged. Which alternative applies may show only after
// the change, so each is tried in turn. Results are remembered, and what is unchanged is not copied: so
// a recursive schema costs no more than it does in a run.
import { isObject, isPlainObject, withMembers } from "../formats/data.ts";
import { remembered } from "../remembered.ts";
import { candidates } from "./discriminator.ts";
import type { Run } from "./run.ts";
import type { Schema } from "./schema.ts";

export interface Change {
  /** Whether anything can change under a schema. */
  concerns(schema: Schema): boolean;
  /** Changes a value for one schema, without going into its members. */
  step(value: unknown, schema: Schema): unknown;
  /** Chooses the result when no alternative accepts its own form of the value. */
  ifNoneFits(value: unknown, tried: readonly (readonly [alternative: Schema, result: unknown])[]): unknown;
}

/** Gives the function that takes a value through a schema and all that apply with it. It changes nothing in place. */
export function rewriter(run: Run, change: Change): (value: unknown, schema: Schema) => unknown {
  const { shapes } = run.rules;
  const results = new Map<Schema, Map<unknown, unknown>>();

  const through = (value: unknown, schemas: readonly Schema[]): unknown => schemas.reduce(rewrite, value);

  function rewrite(start: unknown, schema: Schema): unknown {
    if (!change.concerns(schema)) return start;
    const parts = shapes.flatten(schema);
    const known = remembered(results, schema, () => new Map());
    if (known.has(start)) return known.get(start);
    let value = start;
    for (const part of parts) value = inMembers(change.step(value, part), part);
    for (const part of parts) value = inBranches(value, part);
    if (typeof start === "object" || parts.some(({ oneOf, anyOf }) => oneOf ?? anyOf))
      known.set(start, value);
    return value;
  }

  function inMembers(value: unknown, schema: Schema): unknown {
    if (Array.isArray(value)) {
      const items = value.map((item, index) => through(item, shapes.forMember(schema, index)));
      return items.some((item, index) => item !== value[index]) ? items : value;
    }
    if (!isPlainObject(value)) return value;
    const changed = Object.keys(value).flatMap((key) => {
      const member = value[key];
      const result = through(member, shapes.forMember(schema, key));
      return result === member ? [] : [[key, result] as const];
    });
    return withMembers(value, changed);
  }

  function inBranches(start: unknown, schema: Schema): unknown {
    let value = start;
    for (const list of [schema.oneOf, schema.anyOf])
      if (list) value = choose(value, candidates(schema, list, value, shapes));
    if (schema.if === undefined) return value;
    const branch = run.accepts(schema.if as Schema | boolean, value) ? schema.then : schema.else;
    return isObject(branch) ? rewrite(value, branch) : value;
  }

  function choose(value: unknown, alternatives: readonly Schema[]): unknown {
    const tried: [Schema, unknown][] = [];
    for (const alternative of alternatives) {
      const result = rewrite(value, alternative);
      if (run.accepts(alternative, result)) return result;
      tried.push([alternative, result]);
    }
    return change.ifNoneFits(value, tried);
  }

  return rewrite;
}
