// The keywords that apply other schemas to the same value. `$ref` and `allOf` need no check: see `Rule`.
import { isObject } from "../formats/data.ts";
import { discriminatorOf, impliesTag, narrow, tableOf } from "./discriminator.ts";
import type { Check, Context, Report, Rule, Run } from "./run.ts";
import type { Schema } from "./schema.ts";
import { tagIndex } from "./tags.ts";

export function combinationChecks(schema: Schema, context: Context): Check[] {
  return [
    ...(schema.not === undefined ? [] : [notCheck(schema, context)]),
    ...(schema.anyOf ? [alternativesCheck("anyOf", schema, schema.anyOf, context)] : []),
    ...(schema.oneOf ? [alternativesCheck("oneOf", schema, schema.oneOf, context)] : []),
    ...(schema.if === undefined ? [] : [conditionCheck(schema, context)]),
  ];
}

function notCheck(schema: Schema, { rules }: Context): Check {
  const forbidden = rules.ruleFor(schema.not as Schema | boolean);
  return (value, original, run, report) => {
    if (!run.opposite.holds(forbidden, value, original)) return true;
    report?.add("not", schema);
    return false;
  };
}

function conditionCheck(schema: Schema, { rules, excused }: Context): Check {
  const condition = rules.ruleFor(schema.if as Schema | boolean);
  const ifSo = rules.ruleFor((schema.then ?? true) as Schema | boolean, excused);
  const ifNot = rules.ruleFor((schema.else ?? true) as Schema | boolean, excused);
  return (value, original, run, report) => {
    const holds = run.holds(condition, value, original);
    // The two runs differ only if a gap leaves the condition open.
    if (holds !== run.opposite.holds(condition, value, original)) return run.passesGaps;
    return run.holds(holds ? ifSo : ifNot, value, original, report);
  };
}

function alternativesCheck(keyword: string, schema: Schema, alternatives: Schema[], context: Context): Check {
  const { rules, excused } = context;
  const known = new Map(alternatives.map((each) => [each, rules.ruleFor(each, excused)]));
  const ruleOf = (alternative: Schema): Rule => known.get(alternative) ?? rules.ruleFor(alternative, excused);
  const withTagOf = tagIndex(alternatives, rules.shapes);

  const fitting = (among: readonly Schema[], value: unknown, original: unknown, run: Run): Schema[] => {
    const found: Schema[] = [];
    for (const each of among) {
      if (run.holds(ruleOf(each), value, original)) found.push(each);
      if (found.length > 0 && keyword === "anyOf") break;
    }
    return found;
  };
  const decideFor = (among: readonly Schema[], value: unknown, original: unknown, run: Run): boolean => {
    const { length } = fitting(among, value, original, run);
    if (keyword === "anyOf" || length === 0) return length > 0;
    return (length === 1 && run.passesGaps) || fitting(among, value, original, run.opposite).length < 2;
  };

  return (value, original, run, report) => {
    const { meant, possible } = narrow(schema, alternatives, value, rules.shapes);
    if (meant.length > 0 && decideFor(meant, value, original, run)) return true;
    const left = possible === alternatives ? withTagOf(value) : possible;
    if (left.length > meant.length && decideFor(left, value, original, run)) return true;
    if (impliesTag(schema, alternatives, value, () => fitting(left, value, original, run), rules.shapes))
      return true;
    if (!report) return false;
    const blamed = meant.length > 0 ? meant : possible;
    const fit = fitting(blamed, value, original, run);
    if (meant.length === 1) return run.holds(ruleOf(blamed[0] as Schema), value, original, report);
    if (meant.length === 0 && blameTag(schema, alternatives, context, report)) return false;
    if (fit.length > 0)
      report.add(keyword, schema, { fitting: fit.map((each) => alternatives.indexOf(each)) });
    else
      report.add(keyword, schema, {
        alternatives: () => blamed.map((each) => run.explain(ruleOf(each), report.place)),
      });
    return false;
  };
}

/** Reports a discriminator's tag that is missing or unknown, if that is what went wrong. */
function blameTag(
  schema: Schema,
  alternatives: Schema[],
  { rules: { shapes } }: Context,
  report: Report,
): boolean {
  const discriminator = discriminatorOf(schema, alternatives);
  const { value } = report.place;
  if (!discriminator || !isObject(value)) return false;
  const { property } = discriminator;
  const table = tableOf(discriminator, alternatives, shapes);
  const reachable = new Set([...table.values()].flatMap(({ meant }) => meant));
  const mayBeObject = (each: Schema): boolean => {
    const { types } = shapes.of(each);
    return types.length === 0 || types.includes("object");
  };
  const objects = alternatives.filter(mayBeObject);
  if (table.size === 0 || !objects.every((each) => reachable.has(each))) return false;
  if (Object.hasOwn(value, property)) {
    report.add("enum", schema, { place: report.place.at(property), allowed: [...table.keys()] });
    return true;
  }
  const mayLackTag = (each: Schema): boolean =>
    shapes.of(each).properties.has(property) &&
    !shapes.withBranches([each]).some(({ required }) => required?.includes(property));
  if (objects.some(mayLackTag)) return false;
  report.add("required", schema, { member: property });
  return true;
}
