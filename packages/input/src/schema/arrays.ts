// The keywords about an array's items.
import { applying } from "./applying.ts";
import { type Check, type Context, holdsForAll } from "./run.ts";
import { itemSchemas, type Schema } from "./schema.ts";

export function arrayChecks(schema: Schema, context: Context): Check[] {
  const { first, rest } = itemSchemas(schema);
  return [
    ...(first.length > 0 || rest !== undefined ? [itemsCheck(schema, context)] : []),
    ...(schema.contains === undefined ? [] : [containsCheck(schema, context)]),
    ...(schema.unevaluatedItems === undefined ? [] : [unevaluatedCheck(schema, context)]),
  ];
}

function itemsCheck(schema: Schema, { rules }: Context): Check {
  const { first, rest = true } = itemSchemas(schema);
  const firstRules = first.map((each) => rules.ruleFor(each));
  const isClosedTuple = rest === false && first.length > 0;
  const restRule = rules.ruleFor(isClosedTuple || rest);
  return (value, original, run, report) => {
    if (!Array.isArray(value)) return true;
    const holds = holdsForAll(value, report, (_item, index) =>
      run.holdsAt(firstRules[index] ?? restRule, value, original, index, report),
    );
    if (!isClosedTuple || value.length <= first.length) return holds;
    report?.add("items", schema, { limit: first.length });
    return false;
  };
}

function containsCheck(schema: Schema, { rules }: Context): Check {
  const rule = rules.ruleFor(schema.contains as Schema | boolean);
  const { minContains = 1, maxContains } = schema as { minContains?: number; maxContains?: number };
  return (value, original, run, report) => {
    if (!Array.isArray(value)) return true;
    const count = (by: typeof run): number =>
      value.filter((_item, index) => by.holdsAt(rule, value, original, index)).length;
    const isTooFew = count(run) < minContains;
    if (!isTooFew && (maxContains === undefined || count(run.opposite) <= maxContains)) return true;
    report?.add("contains", schema, { limit: isTooFew ? minContains : maxContains });
    return false;
  };
}

function unevaluatedCheck(schema: Schema, { rules }: Context): Check {
  const rest = schema.unevaluatedItems as Schema | boolean;
  const rule = rules.ruleFor(rest);
  const takesAll = (each: Schema): boolean =>
    itemSchemas(each).rest !== undefined || (each !== schema && each.unevaluatedItems !== undefined);
  return (value, original, run, report) => {
    if (!Array.isArray(value)) return true;
    const schemas = applying([schema], value, original, run, "all");
    if (schemas.some(takesAll)) return true;
    const takes = (each: Schema, index: number): boolean =>
      index < itemSchemas(each).first.length ||
      run.holdsAt(rules.ruleFor((each.contains ?? false) as Schema | boolean), value, original, index);
    const left = [...value.keys()].filter((index) => !schemas.some((each) => takes(each, index)));
    const [limit] = left;
    if (rest === false && limit !== undefined && limit + left.length === value.length) {
      report?.add("unevaluatedItems", schema, { limit });
      return false;
    }
    return holdsForAll(left, report, (index) => run.holdsAt(rule, value, original, index, report));
  };
}
