// The keywords about an object's properties.
import { isObject } from "../formats/data.ts";
import { applying } from "./applying.ts";
import { userPattern } from "./patterns.ts";
import { type Check, type Context, holdsForAll, Place, type Report, type Run } from "./run.ts";
import { HAS_GAP, type Schema } from "./schema.ts";

type Members = Record<string, unknown>;
type ObjectCheck = (object: Members, original: unknown, run: Run, report?: Report) => boolean;

export function objectChecks(schema: Schema, context: Context): Check[] {
  const checks = [
    schema.required && requiredCheck(schema, context),
    schema.propertyNames !== undefined && namesCheck(schema, context),
    restCheck("additionalProperties", schema, context, () => [schema]),
    dependencyCheck("dependencies", schema, context),
    schema.properties && propertiesCheck(schema, context),
    schema.patternProperties && patternsCheck(schema, context),
    dependencyCheck("dependentRequired", schema, context),
    dependencyCheck("dependentSchemas", schema, context),
    restCheck("unevaluatedProperties", schema, context, (object, original, run) =>
      applying([schema], object, original, run, "all"),
    ),
  ].filter((check) => typeof check === "function");
  if (checks.length === 0) return [];
  return [
    (value, original, run, report) =>
      !isObject(value) || holdsForAll(checks, report, (check) => check(value, original, run, report)),
  ];
}

function requiredCheck(schema: Schema, { excused }: Context): ObjectCheck {
  const names = (schema.required ?? []).filter((name) => !excused.includes(name));
  return (object, _original, _run, report) =>
    holdsForAll(names, report, (member) => {
      if (Object.hasOwn(object, member)) return true;
      report?.add("required", schema, { member });
      return false;
    });
}

function propertiesCheck({ properties = {}, required = [] }: Schema, { rules }: Context): ObjectCheck {
  const declared = Object.entries(properties).map(([name, each]) => ({ name, rule: rules.ruleFor(each) }));
  return (object, original, run, report) =>
    holdsForAll(declared, report, ({ name, rule }) => {
      // In JavaScript, an optional property may be there and undefined.
      const isAbsent =
        !Object.hasOwn(object, name) || (object[name] === undefined && !required.includes(name));
      return isAbsent || run.holdsAt(rule, object, original, name, report);
    });
}

function patternsCheck({ patternProperties = {} }: Schema, { rules }: Context): ObjectCheck {
  const declared = Object.entries(patternProperties).map(([source, each]) => ({
    pattern: userPattern(source),
    rule: rules.ruleFor(each),
  }));
  return (object, original, run, report) =>
    holdsForAll(declared, report, ({ pattern, rule }) =>
      holdsForAll(
        Object.keys(object),
        report,
        (name) => !pattern.test(name) || run.holdsAt(rule, object, original, name, report),
      ),
    );
}

function namesCheck(schema: Schema, { rules }: Context): ObjectCheck {
  const rule = rules.ruleFor(schema.propertyNames as Schema | boolean);
  return (object, _original, run, report) =>
    holdsForAll(Object.keys(object), report, (name) => {
      if (run.holds(rule, name, name)) return true;
      report?.include(run.explain(rule, new Place(name, name, report.place, [...report.place.steps, name])));
      return false;
    });
}

/** A keyword for the properties that are left over by the schemas that `others` gives. */
function restCheck(
  keyword: string,
  schema: Schema,
  { rules }: Context,
  others: (object: Members, original: unknown, run: Run) => readonly Schema[],
): ObjectCheck | undefined {
  const rest = schema[keyword] as Schema | boolean | undefined;
  if (rest === undefined || rest === true) return undefined;
  const rule = rules.ruleFor(rest);
  const takesAll = (each: Schema): boolean =>
    keyword === "unevaluatedProperties" &&
    (each.additionalProperties ?? each[HAS_GAP] ?? (each === schema ? undefined : each[keyword])) !==
      undefined;
  return (object, original, run, report) => {
    const schemas = others(object, original, run);
    if (schemas.some(takesAll)) return true;
    return holdsForAll(Object.keys(object), report, (member) => {
      if (schemas.some((each) => declares(each, member))) return true;
      if (rest !== false) return run.holdsAt(rule, object, original, member, report);
      report?.add(keyword, schema, { member });
      return false;
    });
  };
}

function declares({ properties, patternProperties }: Schema, name: string): boolean {
  if (properties && Object.hasOwn(properties, name)) return true;
  for (const pattern in patternProperties) if (userPattern(pattern).test(name)) return true;
  return false;
}

/** A keyword that gives, for a property, the names or the schema that its presence calls for. */
function dependencyCheck(
  keyword: string,
  schema: Schema,
  { rules, excused }: Context,
): ObjectCheck | undefined {
  const dependencies = Object.entries((schema[keyword] ?? {}) as Record<string, Schema | string[]>);
  if (dependencies.length === 0) return undefined;
  return (object, original, run, report) =>
    holdsForAll(dependencies, report, ([requiredBy, dependent]) => {
      if (!Object.hasOwn(object, requiredBy)) return true;
      if (!Array.isArray(dependent))
        return run.holds(rules.ruleFor(dependent, excused), object, original, report);
      const missing = dependent.filter((name) => !Object.hasOwn(object, name));
      for (const member of missing) report?.add(keyword, schema, { member, requiredBy });
      return missing.length === 0;
    });
}
