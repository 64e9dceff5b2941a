import type { TSchema } from "@sinclair/typebox";
import { Errors, type ValueError, ValueErrorType } from "@sinclair/typebox/errors";
import { type Issue, MAX_ISSUES, pointerSteps, preview } from "@wirebin/core";
import {
  customMessage,
  type Finding,
  flatIssues,
  isSecretAt,
  type Shapes,
  type Steps,
  schemasAt,
} from "@wirebin/input";
import { SchemaChecker } from "./schema-checker.ts";

// An issue's code is the JSON Schema keyword that failed; TypeBox names it after the type.
const KEYWORD = /^(?:Array|Integer|Number|Object|String)(.)(.+)$/;

/** What is wrong with a value, one issue per place. */
export function schemaIssues(schema: TSchema, value: unknown, source: string): Issue[] {
  return flatIssues(schemaFindings(schema, value, source, new SchemaChecker(schema, source).shapes));
}

/** As `schemaIssues`, but with each place as steps. */
export function schemaFindings(schema: TSchema, value: unknown, source: string, shapes: Shapes): Finding[] {
  const findings = new Map<string, Finding>();
  for (const error of Errors(schema, value)) {
    if (findings.has(error.path)) continue;
    const steps = pointerSteps(error.path, value);
    const code = codeOf(error);
    const got = isSecret(schema, steps, source, shapes) ? "" : `, got ${preview(error.value)}`;
    const schemas = schemasAt(schema, steps, shapes);
    const message =
      customMessage(schemas, code) ??
      (code === "enum" ? customMessage(schemas, "const") : undefined) ??
      alternativeMessage(error, shapes) ??
      describe(error, code, got);
    findings.set(error.path, { in: source, steps, message, code });
    if (findings.size === MAX_ISSUES) break;
  }
  return [...findings.values()];
}

/** Whether an issue must not quote the value at a place. Any cookie may be a credential. */
export function isSecret(schema: TSchema, steps: Steps, source: string, shapes: Shapes): boolean {
  return source === "cookie" || isSecretAt(schema, steps, shapes);
}

/** TypeBox reports a union as one error, so a message in an alternative, as of a nullable field, is looked up here. */
function alternativeMessage(union: ValueError, shapes: Shapes): string | undefined {
  for (const error of firstFaults(union)) {
    if (error.type === ValueErrorType.ObjectAdditionalProperties) continue;
    const message =
      customMessage(shapes.flatten(error.schema ?? {}), codeOf(error)) ?? alternativeMessage(error, shapes);
    if (message !== undefined) return message;
  }
  return undefined;
}

/** TypeBox's lists of errors can be read only once. */
const faultsByUnion = new WeakMap<ValueError, ValueError[]>();

/** The first fault of each of a union's alternatives. */
function firstFaults(union: ValueError): ValueError[] {
  const faults = faultsByUnion.get(union) ?? union.errors.flatMap((errors) => errors.First() ?? []);
  faultsByUnion.set(union, faults);
  return faults;
}

function optionsOf(schema: TSchema): TSchema[] {
  return schema.anyOf ?? [schema];
}

function codeOf({ type, schema }: ValueError): string {
  if (type === ValueErrorType.ObjectRequiredProperty) return "required";
  if (type === ValueErrorType.ObjectAdditionalProperties) return "additionalProperties";
  if (optionsOf(schema).every((option) => "const" in option)) return "enum";
  const [, initial, rest] = KEYWORD.exec(ValueErrorType[type] ?? "") ?? [];
  return initial ? initial.toLowerCase() + rest : "type";
}

/** TypeBox says only "expected union value". This names the types, or the fault in the one that was meant. */
function describeUnion(union: ValueError, got: string): string {
  const faults = firstFaults(union);
  const meant = faults.filter(
    (fault) => fault.path !== union.path || !["type", "enum"].includes(codeOf(fault)),
  );
  const [fault] = meant;
  if (fault && meant.length === 1) {
    // An inner value is not quoted, since it may be a secret.
    const place = fault.path.slice(union.path.length + 1).replaceAll("/", ".");
    return place ? `${place}: ${describe(fault, codeOf(fault), "")}` : describe(fault, codeOf(fault), got);
  }
  const kinds = optionsOf(union.schema).map((option) =>
    "const" in option ? preview(option.const) : option.type,
  );
  return meant.length > 0 || kinds.includes(undefined)
    ? `matches none of its ${kinds.length} alternatives`
    : `expected ${[...new Set(kinds)].join(" or ")}${got}`;
}

function describe(error: ValueError, code: string, got: string): string {
  const { schema, message } = error;
  if (error.type === ValueErrorType.Union && code !== "enum") return describeUnion(error, got);
  if (code === "required") return "is required";
  if (code === "additionalProperties") return "is not allowed";
  if (code !== "enum") return message.replace(/^E/, "e") + got;
  const allowed = optionsOf(schema).map((option) => preview(option.const));
  return `expected ${allowed.join(" or ")}${got}`;
}
