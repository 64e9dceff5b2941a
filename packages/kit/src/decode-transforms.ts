import { KindGuard, TransformKind, type TTransform } from "@sinclair/typebox";
import type { Steps } from "@wirebin/core";
import { mapValid, type Run, type Schema } from "@wirebin/input";

/** What a transform's `Decode` threw, as `cause`, and where. */
export class TransformError extends Error {
  readonly schema: Schema;
  readonly steps: Steps;

  constructor(cause: unknown, schema: Schema, steps: Steps) {
    super("A transform could not decode its value", { cause });
    this.schema = schema;
    this.steps = [...steps];
  }
}

/**
 * Runs the `Decode` of each `Type.Transform` in a valid value, from the inside out. TypeBox's own function
 * would choose among a union's alternatives by its own verdicts. Throws a `TransformError`.
 */
export function decodeTransforms(root: unknown, original: unknown, rootSchema: Schema, run: Run): unknown {
  return mapValid(root, original, rootSchema, run, {
    keyword: TransformKind,
    map: (encoded, schemas, steps) =>
      schemas.reduceRight((value, schema) => {
        try {
          return KindGuard.IsTransform(schema) ? (schema as TTransform)[TransformKind].Decode(value) : value;
        } catch (error) {
          throw new TransformError(error, schema, steps);
        }
      }, encoded),
  });
}
