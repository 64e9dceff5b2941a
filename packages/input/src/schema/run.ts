// How a value is judged. Each schema is turned, once, into a rule: a list of checks, one for each keyword.
// A run applies rules in two ways. For a verdict, it stops at the first check that fails, and builds nothing.
// Only for a value that failed does it go through the checks again, with a report that collects the causes.
//
// Alternatives can lead to the same schema for the same value by ever more ways, as in a recursive `oneOf`.
// So a run remembers what it found, and its time grows with value times schema, never exponentially.
import { remembered } from "../remembered.ts";
import { equalityKeys } from "./equality.ts";
import { originalAt } from "./numbers.ts";
import type { Schema } from "./schema.ts";
import type { Shapes } from "./shapes.ts";

/** A verdict that took fewer rules than this is quicker to find again than to remember. */
const WORTH_REMEMBERING = 32;
/** The most failures that are kept for one value: enough for a reply's list once repeats are dropped. */
export const MAX_FAILURES = 400;

/** One keyword, ready to apply. `original` is the value as its decoder gave it, with all digits. */
export type Check = (value: unknown, original: unknown, run: Run, report?: Report) => boolean;

/** A schema together with all that `$ref` and `allOf` add to it. */
export interface Rule {
  checks(): readonly Check[];
}

/** Where rules come from. `excused` has the properties that need not be there, though they are required. */
export interface Rules {
  readonly shapes: Shapes;
  /** The keyword that lets a required property be missing. */
  readonly excuses: "readOnly" | "writeOnly" | undefined;
  ruleFor(schema: Schema | boolean, excused?: readonly string[]): Rule;
  /** Those of `inherited`, and the ones that this schema excuses itself. */
  excusedBy(schema: Schema, inherited?: readonly string[]): readonly string[];
}

/** What the checks of one schema are made with. */
export interface Context {
  readonly rules: Rules;
  readonly excused: readonly string[];
}

/** A keyword that a value does not satisfy, before it is put into words as an issue. */
export interface FailedKeyword {
  readonly keyword: string;
  /** The schema that has the keyword. */
  readonly schema: Schema;
  readonly place: Place;
  /** The property that is missing, is not allowed, or has a wrong name. */
  readonly member?: string;
  /** The types for `type`, and the values for `enum` and `const`. */
  readonly allowed?: readonly unknown[];
  /** The number that was exceeded or not reached. */
  readonly limit?: string | number;
  /** For `dependentRequired`: the property whose presence requires `member`. */
  readonly requiredBy?: string;
  /** For a `oneOf` or an `anyOf` that nothing fits: why each alternative does not. */
  readonly alternatives?: () => (readonly FailedKeyword[])[];
  /** For a `oneOf` that several alternatives fit: their indexes. */
  readonly fitting?: readonly number[];
}

/** A value within another. A place is made once, so two failures are at the same place if theirs are identical. */
export class Place {
  readonly value: unknown;
  readonly original: unknown;
  readonly parent: Place | undefined;
  readonly steps: readonly (string | number)[];
  readonly failures: Map<Rule, readonly FailedKeyword[]> = new Map();
  private readonly members = new Map<string | number, Place>();

  constructor(value: unknown, original: unknown, parent?: Place, steps: Place["steps"] = []) {
    this.value = value;
    this.original = original;
    this.parent = parent;
    this.steps = steps;
  }

  at(key: string | number): Place {
    return remembered(this.members, key, () => {
      const member = (this.value as Record<string | number, unknown>)[key];
      return new Place(member, originalAt(this.original, key), this, [...this.steps, key]);
    });
  }
}

/** Collects the failures of one rule at one place. */
export class Report {
  readonly place: Place;
  readonly failures: Set<FailedKeyword> = new Set();

  constructor(place: Place) {
    this.place = place;
  }

  get isFull(): boolean {
    return this.failures.size >= MAX_FAILURES;
  }

  add(keyword: string, schema: Schema, details?: Partial<FailedKeyword>): void {
    this.include([{ keyword, schema, place: this.place, ...details }]);
  }

  include(failures: readonly FailedKeyword[]): void {
    for (const failure of failures) if (!this.isFull) this.failures.add(failure);
  }
}

/** Whether a test holds for all items. It goes on past a failure only while a report has room for more. */
export function holdsForAll<T>(
  items: readonly T[],
  report: Report | undefined,
  test: (item: T, index: number) => boolean,
): boolean {
  let holds = true;
  for (let index = 0; index < items.length; index++) {
    if (test(items[index] as T, index)) continue;
    if (!report || report.isFull) return false;
    holds = false;
  }
  return holds;
}

/** Judges values for one request. None of them may be changed in place while the run is in use. */
export class Run {
  readonly rules: Rules;
  /** Whether a schema with a gap, from a flawed rule, lets values pass. */
  readonly passesGaps: boolean;
  private mirror: Run | undefined;
  private applied = 0;
  private keys: ReturnType<typeof equalityKeys> | undefined;
  private verdicts: Map<Rule, Map<unknown, { original: unknown; holds: boolean }>> | undefined;

  constructor(rules: Rules, mirror?: Run) {
    this.rules = rules;
    this.mirror = mirror;
    this.passesGaps = mirror === undefined;
  }

  /**
   * The run that treats gaps the other way. Where fitting a schema counts against a value, as under `not`,
   * this one decides, so that a flaw in a contract never refuses a request.
   */
  get opposite(): Run {
    this.mirror ??= new Run(this.rules, this);
    return this.mirror;
  }

  accepts(schema: Schema | boolean, value: unknown, original: unknown = value): boolean {
    return this.holds(this.rules.ruleFor(schema), value, original);
  }

  /** Why a value fails a schema: nothing if it passes. */
  failures(schema: Schema, value: unknown, original: unknown = value): readonly FailedKeyword[] {
    const rule = this.rules.ruleFor(schema);
    return this.holds(rule, value, original) ? [] : this.explain(rule, new Place(value, original));
  }

  /** Applies a rule to a value. With a report, which has to be for that value, it adds the failures. */
  holds(rule: Rule, value: unknown, original: unknown, report?: Report): boolean {
    const known = this.verdicts?.get(rule)?.get(value);
    const isKnown = known !== undefined && known.original === original;
    let holds = isKnown ? known.holds : true;
    if (!isKnown) {
      const before = this.applied++;
      const checks = rule.checks();
      for (let index = 0; holds && index < checks.length; index++)
        holds = (checks[index] as Check)(value, original, this);
      if (this.applied - before >= WORTH_REMEMBERING) this.remember(rule, value, original, holds);
    }
    if (!holds) report?.include(this.explain(rule, report.place));
    return holds;
  }

  /** The same for a member of an object or an array. */
  holdsAt(rule: Rule, holder: object, original: unknown, key: string | number, report?: Report): boolean {
    const member = (holder as Record<string | number, unknown>)[key];
    if (this.holds(rule, member, original === holder ? member : originalAt(original, key))) return true;
    report?.include(this.explain(rule, report.place.at(key)));
    return false;
  }

  explain(rule: Rule, place: Place): readonly FailedKeyword[] {
    return remembered(place.failures, rule, () => {
      const report = new Report(place);
      for (const check of rule.checks()) if (!report.isFull) check(place.value, place.original, this, report);
      return [...report.failures];
    });
  }

  /** A text that is the same for two values of this run just when they are equal. */
  equalityKey(value: unknown, original: unknown): string {
    this.keys ??= equalityKeys();
    return this.keys(value, original);
  }

  private remember(rule: Rule, value: unknown, original: unknown, holds: boolean): void {
    this.verdicts ??= new Map();
    remembered(this.verdicts, rule, () => new Map()).set(value, { original, holds });
  }
}
