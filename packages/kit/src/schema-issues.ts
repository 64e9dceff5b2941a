// Puts failed keywords into the words of the kit, which has one issue for each place.
import type { TSchema } from "@sinclair/typebox";
import { type Issue, issuePath, MAX_ISSUES, preview, type Steps, valuesOf } from "@wirebin/core";
import {
  customMessage,
  type FailedKeyword,
  isSecretAt,
  remembered,
  type Schema,
  type Shapes,
  schemasAt,
  type Validator,
} from "@wirebin/input";
import { otherTypeMessage, validatorFor } from "./typebox-validator.ts";

/** What was expected, by the keyword. `#` stands for the limit. */
const LIMITS: Readonly<Record<string, string>> = {
  maximum: "to be less or equal to #",
  minimum: "to be greater or equal to #",
  exclusiveMaximum: "to be less than #",
  exclusiveMinimum: "to be greater than #",
  multipleOf: "to be a multiple of #",
  maxLength: "length less or equal to #",
  minLength: "length greater or equal to #",
  maxItems: "length to be less or equal to #",
  minItems: "length to be greater or equal to #",
  uniqueItems: "elements to be unique",
  contains: "to contain at least one matching value",
  maxContains: "to contain no more than # matching values",
  minContains: "to contain at least # matching values",
  maxProperties: "to have no more than # properties",
  minProperties: "to have at least # properties",
};

const validators = new WeakMap<TSchema, Validator>();

/** What is wrong with a value by a schema alone. */
export function schemaIssues(schema: TSchema, value: unknown, source: string): Issue[] {
  const validator = remembered(validators, schema, () => validatorFor(schema, source));
  return toIssues(validator.start().failures(schema, value), schema, source, validator.shapes);
}

export function toIssues(
  failures: readonly FailedKeyword[],
  root: Schema,
  source: string,
  shapes: Shapes,
): Issue[] {
  const issues = new Map<string, Issue>();
  for (const failure of failures) {
    const steps = stepsOf(failure);
    const path = issuePath(steps);
    if (issues.has(path)) continue;
    const code = codeOf(failure);
    const got = isSecret(root, steps, source, shapes) ? "" : `, got ${preview(failure.place.value)}`;
    // An alternative's message is for that alternative's own failure, which comes next.
    const inner = (failure.schema.anyOf ?? []).flatMap((each) => shapes.describing(each));
    const schemas = schemasAt(root, steps, shapes).filter((each) => !inner.includes(each));
    const message =
      customMessage(schemas, code) ??
      (code === "enum" ? customMessage(schemas, "const") : undefined) ??
      alternativeMessage(failure, shapes, new Set()) ??
      describe(failure, got);
    issues.set(path, { in: source, path, message, code });
    if (issues.size === MAX_ISSUES) break;
  }
  return [...issues.values()];
}

/** Whether an issue must not quote the value at a place. Any cookie may be a credential. */
export function isSecret(schema: Schema, steps: Steps, source: string, shapes: Shapes): boolean {
  return source === "cookie" || isSecretAt(schema, steps, shapes);
}

function stepsOf({ place, member }: FailedKeyword): Steps {
  return [...place.steps, ...valuesOf(member)];
}

/** The first failure of each of a union's alternatives. */
function firstFailures({ alternatives }: FailedKeyword): FailedKeyword[] {
  return alternatives?.().flatMap((failures) => failures.slice(0, 1)) ?? [];
}

/** A union gives one issue, so a message in an alternative, as of a nullable field, is looked up here. */
function alternativeMessage(
  union: FailedKeyword,
  shapes: Shapes,
  seen: Set<FailedKeyword>,
): string | undefined {
  for (const failure of firstFailures(union)) {
    if (failure.keyword === "additionalProperties" || seen.has(failure)) continue;
    seen.add(failure);
    const schemas = schemasAt(failure.schema, valuesOf(failure.member), shapes);
    const message =
      (failure.alternatives
        ? customMessage([failure.schema], codeOf(failure))
        : customMessage(schemas, codeOf(failure))) ?? alternativeMessage(failure, shapes, seen);
    if (message !== undefined) return message;
  }
  return undefined;
}

/** The values that a schema lists, as a literal, a union of literals or an `enum`. */
function literalsOf(schema: Schema): unknown[] | undefined {
  const options = schema.anyOf ?? [schema];
  return options.every((option) => "const" in option) ? options.map((option) => option.const) : schema.enum;
}

function isTuple({ items, additionalItems, type }: Schema): boolean {
  return type === "array" && (items === undefined || Array.isArray(items)) && !additionalItems;
}

function codeOf({ keyword, schema, member, limit }: FailedKeyword): string {
  if (member !== undefined) return keyword;
  if (literalsOf(schema)) return "enum";
  if (keyword === "contains" && limit === schema.maxContains && limit !== (schema.minContains ?? 1))
    return "maxContains";
  if (keyword === "contains" && Number(limit) > 1) return "minContains";
  const isNamed = Object.hasOwn(LIMITS, keyword) || keyword === "pattern" || keyword === "format";
  return isNamed && !isTuple(schema) ? keyword : "type";
}

function describe(failure: FailedKeyword, got: string): string {
  const { keyword, schema, member, requiredBy, place } = failure;
  const code = codeOf(failure);
  if (requiredBy !== undefined) return `is required when ${requiredBy} is present`;
  if (member !== undefined) return keyword === "required" ? "is required" : "is not allowed";
  if (code === "enum") return `expected ${literalsOf(schema)?.map(preview).join(" or ")}${got}`;
  if (failure.alternatives) return describeUnion(failure, got);
  if (failure.fitting) return "matches more than one of its alternatives";
  if (keyword === "not")
    return `${Object.keys(schema.not as object).length === 0 ? "Never" : "Value should not match"}${got}`;
  return (otherTypeMessage(schema, place.value) ?? `expected ${expectation(failure, code)}`) + got;
}

function expectation({ keyword, schema, limit, place }: FailedKeyword, code: string): string {
  if (isTuple(schema)) return keyword === "type" ? "tuple" : `tuple to have ${schema.maxItems} elements`;
  if (keyword === "type") return valuesOf(schema.type).join(" or ");
  if (keyword === "pattern") return `string to match '${schema.pattern}'`;
  const kind =
    typeof schema.type === "string" ? schema.type : Array.isArray(place.value) ? "array" : typeof place.value;
  if (keyword === "format") return `${kind} to match '${schema.format}' format`;
  return `${kind} ${(LIMITS[code] ?? LIMITS.maxItems)?.replace("#", String(limit))}`;
}

/** Names the types that a union takes, or the failure of the one alternative that was meant. */
function describeUnion(union: FailedKeyword, got: string): string {
  const depth = union.place.steps.length;
  const meant = firstFailures(union).filter(
    (failure) => stepsOf(failure).length > depth || !["type", "enum"].includes(codeOf(failure)),
  );
  const [failure] = meant;
  if (failure && meant.length === 1) {
    // An inner value is not quoted, since it may be a secret.
    const within = stepsOf(failure).slice(depth).join(".");
    return within ? `${within}: ${describe(failure, "")}` : describe(failure, got);
  }
  const options = union.schema[union.keyword] as Schema[];
  const kinds = options.map((option) => ("const" in option ? preview(option.const) : option.type));
  return meant.length > 0 || kinds.includes(undefined)
    ? `matches none of its ${kinds.length} alternatives`
    : `expected ${[...new Set(kinds)].join(" or ")}${got}`;
}
