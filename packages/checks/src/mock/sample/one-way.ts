// A `writeOnly` property belongs in requests only, and a `readOnly` one in replies only. A validator is made for one
// direction, and excuses the properties of the other.
import { applying, isObject, type Run, type Schema } from "@wirebin/input";

/** Whether a property with these schemas belongs in the other direction only. */
export function isExcused(schemas: readonly Schema[], { rules: { shapes, excuses } }: Run): boolean {
  return excuses !== undefined && schemas.some((schema) => shapes.keyword(schema, excuses) === true);
}

/** An example without such properties, at any depth. Authors often use one example for both directions. */
export function withoutExcused(value: unknown, schema: Schema, run: Run): unknown {
  const { shapes, excuses } = run.rules;
  if (!excuses) return value;
  const clean = (each: unknown, schemas: readonly Schema[]): unknown => {
    if (typeof each !== "object" || each === null || !schemas.some((one) => shapes.reaches(one, excuses)))
      return each;
    // Only the alternatives that the value takes count. If it fits none, any of them may be meant.
    const taken = schemas.every((one) => run.accepts(one, each))
      ? applying(schemas, each, each, run)
      : shapes.withBranches(schemas);
    if (!isObject(each))
      return (each as unknown[]).map((item, index) => clean(item, shapes.forMemberOfAny(taken, index)));
    const members = Object.entries(each).map(([name, member]) => ({
      name,
      member,
      own: shapes.forMemberOfAny(taken, name),
    }));
    return Object.fromEntries(
      members
        .filter(({ own }) => !isExcused(own, run))
        .map(({ name, member, own }) => [name, clean(member, own)]),
    );
  };
  return clean(value, [schema]);
}
