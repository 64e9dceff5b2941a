import { isObject } from "../formats/data.ts";
import { candidates } from "./discriminator.ts";
import type { Run } from "./run.ts";
import type { Schema } from "./schema.ts";
import { closure } from "./shapes.ts";

/**
 * The schemas that apply to one value, outermost first: the given ones, their parts, and the alternatives and
 * conditional branches that the value takes. Of several alternatives that fit, it takes the first or all.
 */
export function applying(
  schemas: readonly Schema[],
  value: unknown,
  original: unknown,
  run: Run,
  alternatives: "first" | "all" = "first",
): readonly Schema[] {
  const { rules } = run;
  const { shapes } = rules;
  const [only] = schemas;
  if (only && schemas.length === 1 && !shapes.flatten(only).some(hasChoice)) return shapes.flatten(only);
  let excused = schemas.reduce<readonly string[]>((names, each) => rules.excusedBy(each, names), []);
  const fits = (schema: Schema): boolean => run.holds(rules.ruleFor(schema, excused), value, original);
  return closure(schemas, (schema) => {
    if (!hasChoice(schema)) return shapes.parts(schema);
    const next: unknown[] = shapes.parts(schema);
    excused = rules.excusedBy(schema, excused);
    for (const list of [schema.oneOf, schema.anyOf]) {
      const left = list ? candidates(schema, list, value, shapes) : [];
      next.push(...(alternatives === "all" ? left.filter(fits) : [left.find(fits)]));
    }
    if (schema.if !== undefined) {
      if (!run.accepts(schema.if as Schema | boolean, value, original)) next.push(schema.else);
      else next.push(schema.then, alternatives === "all" ? schema.if : undefined);
    }
    for (const [name, dependent] of Object.entries({
      ...(schema.dependencies as object),
      ...(schema.dependentSchemas as object),
    }))
      if (isObject(value) && Object.hasOwn(value, name)) next.push(dependent);
    return next.filter(isObject);
  });
}

function hasChoice(schema: Schema): boolean {
  return (
    (schema.oneOf ?? schema.anyOf ?? schema.if ?? schema.dependentSchemas ?? schema.dependencies) !==
    undefined
  );
}
