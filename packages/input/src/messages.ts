import type { Steps } from "@wirebin/core";
import { isObject } from "./formats/data.ts";
import type { Schema } from "./schema/schema.ts";
import type { Shapes } from "./schema/shapes.ts";

/** The schemas that describe the value at a place, outermost first. */
export function schemasAt(root: Schema, steps: Steps, shapes: Shapes): readonly Schema[] {
  return steps.reduce(
    (schemas, step) => shapes.forMemberOfAny(schemas, step).flatMap((each) => shapes.describing(each)),
    shapes.describing(root),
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
