import { isObject, type Schema, type Shapes } from "@wirebin/input";

/** Whether a property with these schemas belongs in requests only. */
export function isWriteOnly(schemas: readonly Schema[], shapes: Shapes): boolean {
  return schemas.some((schema) => shapes.keyword(schema, "writeOnly") === true);
}

/** An example without its write-only properties, at any depth. Authors often use one example for both directions. */
export function withoutWriteOnly(value: unknown, schema: Schema, shapes: Shapes): unknown {
  const clean = (each: unknown, schemas: readonly Schema[]): unknown => {
    if (typeof each !== "object" || each === null || !schemas.some((one) => shapes.reaches(one, "writeOnly")))
      return each;
    const applying = shapes.withBranches(schemas);
    if (!isObject(each))
      return (each as unknown[]).map((item, index) => clean(item, shapes.forMemberOfAny(applying, index)));
    const members = Object.entries(each).map(([name, member]) => ({
      name,
      member,
      own: shapes.forMemberOfAny(applying, name),
    }));
    return Object.fromEntries(
      members
        .filter(({ own }) => !isWriteOnly(own, shapes))
        .map(({ name, member, own }) => [name, clean(member, own)]),
    );
  };
  return clean(value, [schema]);
}
