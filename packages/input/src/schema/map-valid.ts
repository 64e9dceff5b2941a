import { isPlainObject, withMembers } from "../formats/data.ts";
import { applying } from "./applying.ts";
import { originalAt } from "./numbers.ts";
import type { Run } from "./run.ts";
import type { Schema } from "./schema.ts";

export interface Mapping {
  /** Only values that a schema with this keyword might apply to, or that hold such a one, are visited. */
  readonly keyword: string | symbol;
  /** The new form of a value whose members have theirs already. `schemas` apply to it, outermost first. */
  map(value: unknown, schemas: readonly Schema[], steps: readonly (string | number)[]): unknown;
}

/** Maps a valid value from the inside out. Alternatives are chosen by the value as it was, and nothing changes in place. */
export function mapValid(
  root: unknown,
  original: unknown,
  schema: Schema,
  run: Run,
  mapping: Mapping,
): unknown {
  const { shapes } = run.rules;
  const steps: (string | number)[] = [];
  const visit = (value: unknown, written: unknown, given: readonly Schema[]): unknown => {
    if (!given.some((each) => shapes.reaches(each, mapping.keyword))) return value;
    const schemas = applying(given, value, written, run);
    const visitMember = (member: unknown, step: string | number): unknown => {
      steps.push(step);
      const result = visit(member, originalAt(written, step), shapes.forMemberOfAny(schemas, step));
      steps.pop();
      return result;
    };
    if (Array.isArray(value)) return mapping.map(value.map(visitMember), schemas, steps);
    if (!isPlainObject(value)) return mapping.map(value, schemas, steps);
    const changed: [string, unknown][] = [];
    for (const key of Object.keys(value)) {
      const result = visitMember(value[key], key);
      if (result !== value[key]) changed.push([key, result]);
    }
    return mapping.map(withMembers(value, changed), schemas, steps);
  };
  return visit(root, original, [schema]);
}
