import { type Issue, issueSteps } from "@wirebin/core";
import type { Schema, Shapes } from "@wirebin/input";
import type { Operation } from "../load/model.ts";

/** An issue with nothing in it that the sender chose, fit for a log or a report. */
export interface Place {
  readonly in: string;
  readonly path: string;
  readonly code: string;
}

/** Where an issue is. A name that the schema does not have there may be data, and is written as `*`. */
export function placeOf(issue: Issue, operation: Operation, shapes: Shapes): Place {
  const steps = issueSteps(issue.path);
  const [first, ...rest] = steps;
  const parameter = operation.parameters.find((each) => each.in === issue.in && each.name === first);
  let schemas = parameter
    ? [parameter.schema]
    : [...(operation.body?.content.values() ?? [])].map(({ schema }) => schema);
  let path = parameter?.name ?? "";
  for (const step of parameter ? rest : steps) {
    const applying = shapes.withBranches(schemas);
    if (typeof step === "number" && applying.some(isList)) path += `[${step}]`;
    else path += `${path && "."}${applying.some((each) => names(each, String(step))) ? step : "*"}`;
    schemas = shapes.forMemberOfAny(applying, step);
  }
  return { in: issue.in, path, code: issue.code };
}

/** What the log line of a failed check says. */
export function logNote(operation: Operation, places: readonly Place[]): string {
  const [first] = places;
  const place = first ? [first.in, first.path, first.code].filter(Boolean).join(" ") : "failed";
  return `${operation.id}: ${place}`;
}

function isList({ type, items, prefixItems }: Schema): boolean {
  return [type].flat().includes("array") || (items ?? prefixItems) !== undefined;
}

function names({ properties = {}, required = [], dependentRequired }: Schema, name: string): boolean {
  const dependents = Object.values(dependentRequired ?? {}).flat();
  return Object.hasOwn(properties, name) || required.includes(name) || dependents.includes(name);
}
