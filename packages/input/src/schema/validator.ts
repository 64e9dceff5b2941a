// The one schema evaluator, for contracts and for the kit. It is our own because a validator that generates
// code, such as Ajv, sees numbers only as doubles and tracks `unevaluated*` only in part. run.ts says how it works.
import { remembered } from "../remembered.ts";
import { arrayChecks } from "./arrays.ts";
import { choiceChecks, limitChecks, typeChecks } from "./assertions.ts";
import { combinationChecks } from "./combinations.ts";
import { objectChecks } from "./objects.ts";
import { type Check, type Context, type Rule, type Rules, Run } from "./run.ts";
import { ANYTHING, HAS_GAP, type Schema } from "./schema.ts";
import type { Shapes } from "./shapes.ts";

export interface ValidatorOptions {
  /** As in OpenAPI, a request need not have a required property that is `readOnly`, nor a reply one that is `writeOnly`. */
  readonly excuses?: "readOnly" | "writeOnly" | undefined;
  /** The checks for a schema whose `type` is none of JSON Schema's, such as TypeBox's `Uint8Array`. */
  readonly otherTypeChecks?: (schema: Schema) => Check[] | undefined;
}

const NOTHING: Schema = { not: true };
const NONE: readonly string[] = [];

/** Judges values by the schemas of one `Shapes`. A schema becomes a rule when a value first needs it. */
export class Validator implements Rules {
  readonly shapes: Shapes;
  readonly excuses: ValidatorOptions["excuses"];
  private readonly options: ValidatorOptions;
  private readonly rules = new WeakMap<Schema, Map<string, Rule>>();
  private readonly excusedNames = new WeakMap<Schema, readonly string[]>();

  constructor(shapes: Shapes, options: ValidatorOptions = {}) {
    this.shapes = shapes;
    this.excuses = options.excuses;
    this.options = options;
  }

  /** A run for the values of one request. */
  start(): Run {
    return new Run(this);
  }

  ruleFor(given: Schema | boolean, excused: readonly string[] = NONE): Rule {
    if (typeof given === "boolean") return this.ruleFor(given ? ANYTHING : NOTHING);
    const variants = remembered(this.rules, given, () => new Map());
    return remembered(variants, excused.length === 0 ? "" : JSON.stringify(excused), () => {
      const target = this.targetOf(given);
      if (target !== given) return this.ruleFor(target, excused);
      let checks: Check[] | undefined;
      return { checks: () => (checks ??= this.compile(given, excused)) };
    });
  }

  excusedBy(schema: Schema, inherited: readonly string[] = NONE): readonly string[] {
    const { excuses } = this;
    if (!excuses) return NONE;
    const own = remembered(this.excusedNames, schema, () =>
      this.shapes
        .flatten(schema)
        .flatMap(({ properties = {} }) => Object.entries(properties))
        .flatMap(([name, each]) => (this.shapes.keyword(each, excuses) === true ? [name] : [])),
    );
    return own.every((name) => inherited.includes(name))
      ? inherited
      : [...new Set([...inherited, ...own])].sort();
  }

  /** Follows schemas that are nothing but a reference, so that all who refer to one share its verdicts. */
  private targetOf(schema: Schema): Schema {
    const isReference = (each: Schema): boolean =>
      each.$ref !== undefined && Reflect.ownKeys(each).length === 1;
    if (!isReference(schema)) return schema;
    return this.shapes.flatten(schema).find((each) => !isReference(each)) ?? ANYTHING;
  }

  private compile(schema: Schema, inherited: readonly string[]): Check[] {
    const context = { rules: this, excused: this.excusedBy(schema, inherited) };
    return this.partsFirst(schema).flatMap((part) => this.ownChecks(part, context));
  }

  /** The same schemas as `flatten` gives, in the order of their issues: a parent's before its child's. */
  private partsFirst(schema: Schema): Schema[] {
    const visited = new Set<Schema>();
    const waiting = [schema];
    for (let next = waiting.pop(); next; next = waiting.pop()) {
      if (!visited.has(next)) waiting.push(...this.shapes.parts(next));
      visited.add(next);
    }
    return [...visited].reverse();
  }

  private ownChecks(schema: Schema, context: Context): Check[] {
    const passesGap: Check = (_value, _original, run) => run.passesGaps;
    return (
      this.options.otherTypeChecks?.(schema) ?? [
        ...(schema[HAS_GAP] ? [passesGap] : []),
        ...typeChecks(schema),
        ...choiceChecks(schema),
        ...combinationChecks(schema, context),
        ...limitChecks(schema),
        ...arrayChecks(schema, context),
        ...objectChecks(schema, context),
      ]
    );
  }
}
