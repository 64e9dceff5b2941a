import type { TSchema } from "@sinclair/typebox";
import { Errors, type ValueError, ValueErrorType } from "@sinclair/typebox/errors";
import { type Issue, issuePath, MAX_ISSUES, pointerSteps, preview } from "@wirebin/core";

// An issue's code is the JSON Schema keyword that failed; TypeBox names it after the type.
const KEYWORD = /^(?:Array|Integer|Number|Object|String)(.)(.+)$/;

/** What is wrong with a value, one issue per place. */
export function schemaIssues(schema: TSchema, value: unknown, source: string): Issue[] {
  const issues = new Map<string, Issue>();
  for (const error of Errors(schema, value)) {
    if (issues.has(error.path)) continue;
    issues.set(error.path, {
      in: source,
      path: issuePath(pointerSteps(error.path, value)),
      ...explain(error),
    });
    if (issues.size === MAX_ISSUES) break;
  }
  return [...issues.values()];
}

function explain({ type, schema, value, message }: ValueError): Pick<Issue, "message" | "code"> {
  if (type === ValueErrorType.ObjectRequiredProperty) return { message: "is required", code: "required" };
  if (type === ValueErrorType.ObjectAdditionalProperties) {
    return { message: "is not allowed", code: "additionalProperties" };
  }
  const got = `got ${preview(value)}`;
  const options: TSchema[] = schema.anyOf ?? [schema];
  if (options.every((option) => "const" in option)) {
    return {
      message: `expected ${options.map((option) => preview(option.const)).join(" or ")}, ${got}`,
      code: "enum",
    };
  }
  const [, initial, rest] = KEYWORD.exec(ValueErrorType[type] ?? "") ?? [];
  return {
    message: `${message.replace(/^E/, "e")}, ${got}`,
    code: initial ? initial.toLowerCase() + rest : "type",
  };
}
