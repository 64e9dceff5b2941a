import type { Finding, Schema, Shapes } from "@wirebin/input";
import type { Operation } from "../load/model.ts";

/** An issue with nothing in it that the sender chose, fit for a log or a report. */
export interface Place {
  readonly in: string;
  readonly path: string;
  readonly code: string;
}

/** Where a finding is. A name that the schema does not have there may be data, and is written as `*`. */
export function placeOf(finding: Finding, operation: Operation, shapes: Shapes): Place {
  const [first, ...rest] = finding.steps;
  const parameter = operation.parameters.find((each) => each.in === finding.in && each.name === first);
  let schemas = parameter
    ? [parameter.schema]
    : [...(operation.body?.content.values() ?? [])].map(({ schema }) => schema);
  let path = parameter?.name ?? "";
  for (const step of parameter ? rest : finding.steps) {
    const applying = withBranches(schemas, shapes);
    if (typeof step === "number" && applying.some(isList)) path += `[${step}]`;
    else path += `${path && "."}${applying.some((each) => names(each, String(step))) ? step : "*"}`;
    schemas = applying.flatMap((each) => shapes.forMember(each, step));
  }
  return { in: finding.in, path, code: finding.code };
}

/** What the log line of a failed check says. */
export function logNote(operation: Operation, places: readonly Place[]): string {
  const [first] = places;
  const place = first ? [first.in, first.path, first.code].filter(Boolean).join(" ") : "failed";
  return `${operation.id}: ${place}`;
}

function withBranches(schemas: readonly Schema[], shapes: Shapes): Schema[] {
  const found = new Set(schemas);
  for (const schema of found) {
    const branches = [schema.then, schema.else, ...Object.values(schema.dependentSchemas ?? {})];
    for (const each of [...shapes.flatten(schema, true), ...branches])
      if (typeof each === "object" && each !== null) found.add(each as Schema);
  }
  return [...found];
}

function isList({ type, items, prefixItems }: Schema): boolean {
  return [type].flat().includes("array") || (items ?? prefixItems) !== undefined;
}

function names({ properties = {}, required = [], dependentRequired }: Schema, name: string): boolean {
  const dependents = Object.values(dependentRequired ?? {}).flat();
  return Object.hasOwn(properties, name) || required.includes(name) || dependents.includes(name);
}
