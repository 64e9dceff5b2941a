import { issuePath, MAX_ISSUES, pointerSteps, preview, valuesOf } from "@wirebin/core";
import {
  customMessage,
  isObject,
  isSecretAt,
  type Problem,
  type Schema,
  type Shapes,
  type Steps,
  schemasAt,
} from "@wirebin/input";
import { allowedValues, causes } from "./causes.ts";
import type { Fault } from "./evaluate.ts";
import { spelling } from "./numbers.ts";
import type { Validator } from "./validator.ts";

const MAX_LISTED = 20;

/** What is wrong with a value, in words that a person can act on. With `isSecret`, no part of it is quoted. */
export function problemsOf(
  value: unknown,
  schema: Schema,
  validator: Validator,
  isSecret: boolean,
  original: unknown = value,
): Problem[] {
  const { shapes } = validator;
  const quote = (error: Fault): string =>
    isSecret || isSecretAt(schema, pointerSteps(error.instancePath, value), shapes)
      ? ""
      : `, got ${shown(error)}`;
  const problems = new Map<string, Problem>();
  for (const error of causes(validator.errors(schema, value, original))) {
    const steps = stepsOf(error, value);
    const code = error.keyword;
    // A value of the wrong type fails an enum too, which adds nothing.
    if (code === "enum" && problems.has(`type ${issuePath(steps)}`)) continue;
    const message =
      customMessage([...schemasAt(schema, steps, shapes), ...ownSchemas(error, shapes)], code) ??
      describe(error, value, quote);
    problems.set(`${code} ${issuePath(steps)}`, { steps, message, code });
    if (problems.size > MAX_ISSUES) break;
  }
  return [...problems.values()];
}

function shown({ data, original }: Fault): string {
  const digits = typeof data === "number" ? spelling(data, original) : "";
  return digits.length > 15 && digits.length < 60 ? digits : preview(data);
}

/** The error's own schemas may be in an alternative, where the path from the root does not lead. */
function ownSchemas(error: Fault, shapes: Shapes): Schema[] {
  if (!isObject(error.parentSchema)) return [];
  const own = error.parentSchema as Schema;
  const member = memberOf(error);
  return member === undefined ? [own] : shapes.forMember(own, member).flatMap((each) => shapes.flatten(each));
}

function memberOf({ params, propertyName }: Fault): string | undefined {
  return ((params.missingProperty ?? params.additionalProperty) as string | undefined) ?? propertyName;
}

function stepsOf(error: Fault, root: unknown): Steps {
  return [...pointerSteps(error.instancePath, root), ...valuesOf(memberOf(error))];
}

function describe(error: Fault, root: unknown, quote: (error: Fault) => string): string {
  const { keyword, params, data } = error;
  const got = quote(error);
  switch (keyword) {
    case "required":
      return "is required";
    case "dependencies":
    case "dependentRequired":
      return `is required when ${params.property} is present`;
    case "additionalProperties":
    case "unevaluatedProperties":
    case "not":
      return "is not allowed";
    case "type":
      return `must be ${[...new Set(String(params.type).split(","))].join(" or ")}${got}`;
    case "enum":
    case "const": {
      const values = allowedValues(error).map((value) => JSON.stringify(value));
      if (values.length === 0) return "is not allowed";
      const more = values.length > MAX_LISTED ? ` and ${values.length - MAX_LISTED} more` : "";
      return `must be ${values.length > 1 ? "one of " : ""}${values.slice(0, MAX_LISTED).join(", ")}${more}${got}`;
    }
    case "format":
      return `must be a valid ${params.format}${got}`;
    case "uniqueItems":
      return "must not have the same item twice";
    case "oneOf":
    case "anyOf": {
      if (!params.rivals)
        return `must match just one alternative, but matches numbers ${(params.passingSchemas as number[]).map((index: number) => index + 1).join(" and ")}`;
      const rivals = (params.rivals as Fault[]).slice(0, 3);
      const others = rivals.map(
        (rival) => `${issuePath(stepsOf(rival, root)) || "it"} ${describe(rival, root, quote)}`,
      );
      return `matches none of its alternatives; in the next closest, ${others.join("; or ")}`;
    }
    default: {
      const message = String(error.message);
      return typeof data === "object" ? message : `${message}${got}`;
    }
  }
}
