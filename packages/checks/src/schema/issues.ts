// Puts failed keywords into the words of `/check`.
import { type Issue, issuePath, MAX_ISSUES, preview, type Steps, valuesOf } from "@wirebin/core";
import {
  customMessage,
  type FailedKeyword,
  isSecretAt,
  type Schema,
  type Shapes,
  schemasAt,
  spelling,
} from "@wirebin/input";
import { type Cause, causes } from "./causes.ts";

const MAX_LISTED = 20;
const MAX_RIVALS = 3;
const NO_MATCH = "matches none of its alternatives";
const RELATIONS: Readonly<Record<string, string>> = {
  maximum: "<=",
  minimum: ">=",
  exclusiveMaximum: "<",
  exclusiveMinimum: ">",
  multipleOf: "multiple of",
};

/** The value that is checked. */
export interface Subject {
  readonly schema: Schema;
  /** The part of the request that it is in. */
  readonly in: string;
  /** Goes before each path: a parameter's name. */
  readonly steps: Steps;
  /** No part of it may be quoted. */
  readonly isSecret: boolean;
}

/** What is wrong with a value, in words that a person can act on. */
export function toIssues(failures: readonly FailedKeyword[], subject: Subject, shapes: Shapes): Issue[] {
  const { schema, isSecret } = subject;
  const quote = (cause: Cause): string =>
    isSecret || isSecretAt(schema, cause.place.steps, shapes) ? "" : `, got ${shown(cause)}`;
  const issues = new Map<string, Issue>();
  for (const cause of causes(failures, shapes)) {
    const steps = stepsOf(cause);
    const path = issuePath([...subject.steps, ...steps]);
    const code = cause.keyword;
    // A value of the wrong type fails an enum too, which adds nothing.
    if (code === "enum" && issues.has(`type ${path}`)) continue;
    const message =
      customMessage([...schemasAt(schema, steps, shapes), ...ownSchemas(cause, shapes)], code) ??
      describe(cause, quote);
    issues.set(`${code} ${path}`, { in: subject.in, path, message, code });
    if (issues.size > MAX_ISSUES) break;
  }
  return [...issues.values()];
}

function shown({ place: { value, original } }: Cause): string {
  const digits = typeof value === "number" ? spelling(value, original) : "";
  return digits.length > 15 && digits.length < 60 ? digits : preview(value);
}

/** A cause's own schemas may be in an alternative, where the path from the root does not lead. */
function ownSchemas({ schema, member }: Cause, shapes: Shapes): readonly Schema[] {
  return member === undefined ? [schema] : schemasAt(schema, [member], shapes);
}

function stepsOf({ place, member }: Cause): Steps {
  return [...place.steps, ...valuesOf(member)];
}

function describe(cause: Cause, quote: (cause: Cause) => string): string {
  const { keyword, schema, allowed = [], rivals, fitting = [] } = cause;
  const got = quote(cause);
  switch (keyword) {
    case "required":
      return "is required";
    case "dependencies":
    case "dependentRequired":
      return `is required when ${cause.requiredBy} is present`;
    case "additionalProperties":
    case "unevaluatedProperties":
    case "not":
      return "is not allowed";
    case "type":
      return `must be ${allowed.join(" or ")}${got}`;
    case "enum":
    case "const": {
      if (allowed.length === 0) return "is not allowed";
      const listed = allowed.slice(0, MAX_LISTED).map((value) => JSON.stringify(value));
      const more = allowed.length > MAX_LISTED ? ` and ${allowed.length - MAX_LISTED} more` : "";
      return `must be ${allowed.length > 1 ? "one of " : ""}${listed.join(", ")}${more}${got}`;
    }
    case "format":
      return `must be a valid ${schema.format}${got}`;
    case "pattern":
      return `must match pattern "${schema.pattern}"${got}`;
    case "uniqueItems":
      return "must not have the same item twice";
    case "contains": {
      const most = schema.maxContains === undefined ? "" : ` and no more than ${schema.maxContains}`;
      return `must contain at least ${schema.minContains ?? 1}${most} valid item(s)`;
    }
    case "oneOf":
    case "anyOf": {
      if (!rivals) {
        const numbers = fitting.slice(0, 2).map((index) => index + 1);
        return `must match just one alternative, but matches numbers ${numbers.join(" and ")}`;
      }
      // A rival's own rivals are left out, or the message would grow with each level of a recursive schema.
      const others = rivals
        .slice(0, MAX_RIVALS)
        .map(
          (rival) =>
            `${issuePath(stepsOf(rival)) || "it"} ${rival.rivals ? NO_MATCH : describe(rival, quote)}`,
        );
      return `${NO_MATCH}; in the next closest, ${others.join("; or ")}`;
    }
    default:
      return describeLimit(cause, got);
  }
}

function describeLimit({ keyword, limit }: Cause, got: string): string {
  if (Object.hasOwn(RELATIONS, keyword)) return `must be ${RELATIONS[keyword]} ${limit}${got}`;
  const amount = `must have at ${keyword.startsWith("min") ? "least" : "most"} ${limit}`;
  if (keyword.endsWith("Length")) return `${amount} characters${got}`;
  return `${amount} ${keyword.endsWith("Properties") ? "properties" : "items"}`;
}
