import type { Schema } from "@wirebin/input";
import { isObject } from "@wirebin/input";
import type { ErrorObject } from "ajv/dist/2020.js";
import type { Validator } from "./validator.ts";

/** Errors that only sum up others, or that `contains` leaves for items that need not match. */
const isNoise = ({ keyword, schemaPath }: ErrorObject): boolean =>
  keyword === "if" || keyword === "propertyNames" || /(?<!properties)\/contains\//.test(schemaPath);
const isChoice = ({ keyword }: ErrorObject): boolean => keyword === "enum" || keyword === "const";

/**
 * Reduces Ajv's errors to their causes. A failed `oneOf` or `anyOf` brings the errors of every
 * alternative; only those of the alternative that the sender most likely meant are kept.
 */
export function causes(errors: readonly ErrorObject[], validator: Validator): ErrorObject[] {
  const groups: ErrorObject[][] = [];
  for (let end = errors.length; end > 0; ) {
    const error = errors[--end] as ErrorObject;
    if (error.keyword !== "oneOf" && error.keyword !== "anyOf") {
      if (!isNoise(error)) groups.push([error]);
      continue;
    }
    // Ajv stops at the second alternative that passes. Counting each one's errors again finds their bounds.
    const passing = error.params.passingSchemas as number[] | null | undefined;
    const tried = (error.schema as Schema[]).slice(0, passing?.[1]);
    const slices = tried.toReversed().map((alternative) => {
      const count = validator.errors(alternative, error.data).length;
      end -= count;
      return errors.slice(Math.max(end, 0), end + count);
    });
    groups.push(
      passing
        ? [error]
        : likeliest(
            error,
            slices.reverse().map((each) => causes(each, validator)),
            validator,
          ),
    );
  }
  return groups.reverse().flat();
}

function likeliest(failure: ErrorObject, alternatives: ErrorObject[][], validator: Validator): ErrorObject[] {
  const here = failure.instancePath;
  const isOtherType = (error: ErrorObject): boolean =>
    error.keyword === "type" && error.instancePath === here;
  const fitting = alternatives.filter((errors) => !errors.some(isOtherType));
  if (fitting.length === 0) {
    const type = alternatives
      .flat()
      .filter(isOtherType)
      .flatMap(({ params }) => params.type);
    return [{ ...failure, keyword: "type", params: { type } }];
  }

  const discriminator = validator.linker.discriminators.get(failure.schema as Schema[]);
  const tag = discriminator && isObject(failure.data) ? failure.data[discriminator.property] : undefined;
  const named =
    alternatives[discriminator?.values.findIndex((values) => values.includes(tag as string)) ?? -1];
  if (named) return named;

  // A property with one allowed value, such as `action: opened`, says which alternative was meant.
  const isNear = ({ instancePath }: ErrorObject): boolean => instancePath.lastIndexOf("/") <= here.length;
  const isTag = (error: ErrorObject): boolean =>
    isChoice(error) && isNear(error) && (allowedValues(error).length === 1 || error.params.isTag === true);
  // Faults further in weigh little: to have them, the alternative had to fit on the way there.
  const weight = (error: ErrorObject): number =>
    isTag(error) ? 1e6 : error.instancePath === here ? 1000 : 1;
  const scores = fitting.map((errors) => errors.reduce((sum, error) => sum + weight(error), 0));
  const lowest = Math.min(...scores);
  const best = fitting.filter((_errors, index) => scores[index] === lowest);
  const first = best[0] ?? [];

  const wrongTag = first.find(isTag);
  const sameTag = fitting.flatMap(
    (errors) => errors.find((each) => isChoice(each) && each.instancePath === wrongTag?.instancePath) ?? [],
  );
  if (wrongTag && sameTag.length > 1) {
    const params = { allowedValues: [...new Set(sameTag.flatMap(allowedValues))], isTag: true };
    const rest = first.filter(
      (error) => error !== wrongTag && fitting.every((errors) => errors.some((each) => isSame(each, error))),
    );
    return [{ ...wrongTag, keyword: "enum", params }, ...rest];
  }
  const rivals = best.flatMap(
    (errors) => errors.find((error) => !first.some((each) => isSame(each, error))) ?? [],
  );
  return rivals.length === 0 ? first : [...first, { ...failure, params: { rivals } }];
}

/** The values that an `enum` or a `const` allows. */
export function allowedValues({ params }: ErrorObject): unknown[] {
  return params.allowedValues ?? [params.allowedValue];
}

function isSame(a: ErrorObject, b: ErrorObject): boolean {
  return a.instancePath === b.instancePath && a.keyword === b.keyword && a.message === b.message;
}
