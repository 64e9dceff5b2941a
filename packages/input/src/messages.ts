import { isObject } from "./formats/data.ts";
import type { Steps } from "./problem.ts";
import type { Schema, Shapes } from "./shapes.ts";

/** The schemas that surely apply at a place, outermost first. */
export function schemasAt(root: Schema, steps: Steps, shapes: Shapes): Schema[] {
  return steps.reduce(
    (schemas, step) =>
      schemas.flatMap((each) => shapes.forMember(each, step)).flatMap((each) => shapes.flatten(each)),
    shapes.flatten(root),
  );
}

/** The `x-wirebin-message` for a failed keyword, from the first schema that has one. */
export function customMessage(schemas: readonly Schema[], keyword: string): string | undefined {
  for (const { "x-wirebin-message": message } of schemas) {
    const text = isObject(message) ? message[keyword] : message;
    if (typeof text === "string") return text;
  }
  return undefined;
}
