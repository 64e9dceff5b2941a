import { type Issue, issuePath, preview, type Steps } from "@wirebin/core";
import { isPlainObject } from "@wirebin/input";
import { type InputPart, type Outcome, SOURCES } from "./input-part.ts";
import type { AnyDeps } from "./token.ts";

/** A rule, and the part or field that it checks. */
export interface BoundRule {
  /** Names the rule in errors. */
  readonly place: string;
  readonly part: InputPart;
  readonly field: string | undefined;
  readonly run: (value: unknown, deps: AnyDeps, input?: object) => unknown;
}

/** Finds what each rule checks, and throws if the input declares no such thing. */
export function bindRules(rules: object, parts: readonly InputPart[], label: string): BoundRule[] {
  if (!isPlainObject(rules))
    throw new Error(`${label}: rules: expected an object such as {"body.email": rule}`);
  return Object.entries(rules).map(([key, run]) => {
    const place = `${label}: rules["${key}"]`;
    const [name, field] = key.split(/\.(.*)/s);
    const part = parts.find((each) => each.name === name);
    if (typeof run !== "function") throw new Error(`${place}: expected a function, got ${preview(run)}`);
    if (!part) throw new Error(`${place}: the input has no part "${name}"`);
    if (field !== undefined && !part.hasField(field))
      throw new Error(`${place}: input.${name} has no field "${field}"`);
    return { place, part, field, run: run as BoundRule["run"] };
  });
}

/** Runs the rule of each field that is there and fits its schema. */
export async function fieldIssues(
  rules: readonly BoundRule[],
  part: InputPart,
  outcome: Outcome,
  deps: AnyDeps,
): Promise<Issue[]> {
  let issues: Issue[] = [];
  for (const rule of rules) {
    if (rule.part !== part || rule.field === undefined) continue;
    const value = part.validField(outcome, rule.field);
    if (value !== undefined)
      issues = issues.concat(issuesOf(await rule.run(value, deps), [rule.field], rule));
  }
  return issues;
}

/** Runs the rules of whole parts, on an input in which nothing else is wrong. */
export async function partIssues(
  rules: readonly BoundRule[],
  input: Readonly<Record<string, unknown>>,
  deps: AnyDeps,
): Promise<Issue[]> {
  let issues: Issue[] = [];
  for (const rule of rules) {
    if (rule.field !== undefined) continue;
    issues = issues.concat(issuesOf(await rule.run(input[rule.part.name], deps, input), [], rule));
  }
  return issues;
}

function issuesOf(verdict: unknown, steps: Steps, rule: BoundRule): Issue[] {
  if (verdict === undefined) return [];
  if (typeof verdict === "string")
    return [{ in: SOURCES[rule.part.name], path: issuePath(steps), message: verdict, code: "rule" }];
  // A boolean could mean either "valid" or "wrong", and a guess would let bad input pass.
  if (!isPlainObject(verdict)) {
    throw new Error(
      `${rule.place}: expected it to return undefined, a message or messages by field, got ${preview(verdict)}`,
    );
  }
  return Object.entries(verdict).flatMap(([key, each]) =>
    issuesOf(each, [...steps, /^(0|[1-9]\d{0,4})$/.test(key) ? Number(key) : key], rule),
  );
}
