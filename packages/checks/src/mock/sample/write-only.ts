import { applying, isObject, type Run, type Schema, type Shapes } from "@wirebin/input";

/** Whether a property with these schemas belongs in requests only. */
export function isWriteOnly(schemas: readonly Schema[], shapes: Shapes): boolean {
  return schemas.some((schema) => shapes.keyword(schema, "writeOnly") === true);
}

/** An example without its write-only properties, at any depth. Authors often use one example for both directions. */
export function withoutWriteOnly(value: unknown, schema: Schema, run: Run): unknown {
  const { shapes } = run.rules;
  const clean = (each: unknown, schemas: readonly Schema[]): unknown => {
    if (typeof each !== "object" || each === null || !schemas.some((one) => shapes.reaches(one, "writeOnly")))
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
        .filter(({ own }) => !isWriteOnly(own, shapes))
        .map(({ name, member, own }) => [name, clean(member, own)]),
    );
  };
  return clean(value, [schema]);
}
