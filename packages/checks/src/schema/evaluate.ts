// Applies linked schemas directly. A compiling validator such as Ajv sees numbers only as doubles, and tracks
// `unevaluated*` only in part. Walking the schema gets both right, and a large contract loads as fast.
import { isObject, type Schema, userPattern } from "@wirebin/input";
import { assertChoices, assertLimits, type Fail, hasType } from "./assertions.ts";
import { chosenBy } from "./discriminator.ts";
import type { Linker } from "./linker.ts";
import { originalAt } from "./numbers.ts";

/** Past this many faults no more are kept: one reply lists far fewer. */
const MAX_FAULTS = 20_000;

/** A keyword that a value fails. */
export interface Fault {
  readonly keyword: string;
  /** A JSON pointer to the value. */
  readonly instancePath: string;
  readonly data: unknown;
  readonly original: unknown;
  readonly parentSchema: Schema;
  readonly params: Readonly<Record<string, unknown>>;
  readonly message?: string | undefined;
  readonly propertyName?: string;
}

export interface Place {
  readonly value: unknown;
  /** The value as its decoder gave it, with all digits. */
  readonly original: unknown;
  readonly path: string;
  /** The schemas through which this one came to apply to the same value. */
  readonly around: readonly Schema[];
}

type Rule = Schema | boolean;
type Key = string | number;

/** One schema applied to one value. */
export class Evaluation {
  readonly faults: Fault[];
  /** The members that some keyword has dealt with, for `unevaluated*`. */
  private readonly seen = new Set<Key>();
  private readonly linker: Linker;
  private readonly schema: Schema;
  private readonly place: Place;

  constructor(linker: Linker, rule: Rule, place: Place, faults: Fault[] = []) {
    this.linker = linker;
    this.place = place;
    this.faults = faults;
    this.schema = typeof rule === "boolean" ? {} : rule;
    if (rule === false) this.fail("not");
    if (typeof rule === "boolean") return;
    const { value, original } = place;
    const written = linker.originals.get(rule);
    if (!hasType(rule, value, original)) this.fail("type", { type: rule.type });
    if (rule.$ref) this.include(linker.shapes.definitions.get(rule.$ref) ?? {});
    assertChoices(rule, written, value, original, this.fail);
    this.combinations();
    assertLimits(rule, written, value, original, this.fail);
    if (Array.isArray(value)) this.items(value);
    else if (isObject(value)) this.properties(value);
  }

  private readonly fail: Fail = (keyword, params = {}, message = undefined) => {
    const { value: data, original, path: instancePath } = this.place;
    if (this.faults.length >= MAX_FAULTS) return;
    this.faults.push({ keyword, params, message, data, original, instancePath, parentSchema: this.schema });
  };

  private attempt(
    rule: Rule,
    faults: Fault[] = [],
    around = [...this.place.around, this.schema],
  ): Evaluation {
    return new Evaluation(this.linker, rule, { ...this.place, around }, faults);
  }

  private adopt({ seen }: Evaluation): void {
    for (const key of seen) this.seen.add(key);
  }

  private include(rule: Rule): void {
    this.adopt(this.attempt(rule, this.faults));
  }

  private placeOf(key: Key): Place {
    const { value, original, path } = this.place;
    const step = String(key).replaceAll("~", "~0").replaceAll("/", "~1");
    return {
      value: Reflect.get(value as object, key),
      original: originalAt(original, key),
      path: `${path}/${step}`,
      around: [],
    };
  }

  private member(rule: Rule, key: Key): void {
    this.seen.add(key);
    if (this.faults.length < MAX_FAULTS) new Evaluation(this.linker, rule, this.placeOf(key), this.faults);
  }

  private combinations(): void {
    const { schema } = this;
    if (schema.not !== undefined && this.attempt(schema.not as Rule, [], []).faults.length === 0)
      this.fail("not");
    if (schema.anyOf) this.alternatives("anyOf", schema.anyOf);
    if (schema.oneOf) this.alternatives("oneOf", schema.oneOf);
    for (const part of schema.allOf ?? []) this.include(part);
    if (schema.if === undefined) return;
    const condition = this.attempt(schema.if as Rule, [], []);
    const holds = condition.faults.length === 0;
    if (holds) this.adopt(condition);
    this.include(((holds ? schema.then : schema.else) ?? true) as Rule);
  }

  private alternatives(keyword: string, alternatives: Schema[]): void {
    const { value } = this.place;
    const discriminator = this.linker.discriminators.get(alternatives);
    if (discriminator && isObject(value)) {
      const { property, choices } = discriminator;
      const chosen = chosenBy(discriminator, value);
      if (chosen) this.include(chosen);
      else if (Object.hasOwn(value, property)) this.member({ enum: [...choices.keys()] }, property);
      else this.fail("required", { missingProperty: property });
      return;
    }
    const tried = alternatives.map((each) => this.attempt(each));
    const passing = tried.filter(({ faults }) => faults.length === 0);
    for (const each of passing) this.adopt(each);
    if (passing.length === 0) this.fail(keyword, { alternatives: tried.map(({ faults }) => faults) });
    else if (keyword === "oneOf" && passing.length > 1) {
      this.fail(keyword, { passingSchemas: passing.slice(0, 2).map((each) => tried.indexOf(each)) });
    }
  }

  private items(items: unknown[]): void {
    const { prefixItems = [], contains, minContains = 1, maxContains } = this.schema;
    const rest = (keyword: string): void => {
      const rule = this.schema[keyword] as Rule | undefined;
      if (rule === undefined) return;
      const left = [...items.keys()].filter((index) =>
        keyword === "items" ? index >= prefixItems.length : !this.seen.has(index),
      );
      const [first = 0] = left;
      const isTail = left.length > 0 && first + left.length === items.length;
      if (rule === false && isTail && (first > 0 || keyword !== "items"))
        this.fail(keyword, {}, `must have at most ${first} items`);
      else for (const index of left) this.member(rule, index);
    };
    for (const [index, rule] of prefixItems.slice(0, items.length).entries()) this.member(rule, index);
    rest("items");
    if (contains !== undefined) {
      const found = [...items.keys()].filter(
        (index) => new Evaluation(this.linker, contains as Rule, this.placeOf(index)).faults.length === 0,
      );
      for (const index of found) this.seen.add(index);
      if (found.length < Number(minContains) || found.length > Number(maxContains)) {
        const most = maxContains === undefined ? "" : ` and no more than ${maxContains}`;
        this.fail("contains", {}, `must contain at least ${minContains}${most} valid item(s)`);
      }
    }
    rest("unevaluatedItems");
  }

  private properties(object: Record<string, unknown>): void {
    const { schema, place, linker } = this;
    const { required = [], properties = {}, patternProperties = {} } = schema;
    const names = Object.keys(object);
    const has = (name: string): boolean => Object.hasOwn(object, name);
    const patterns = Object.entries(patternProperties);
    const rest = (keyword: string, isLeft: (name: string) => boolean): void => {
      const rule = schema[keyword] as Rule | undefined;
      if (rule === undefined) return;
      for (const name of names.filter(isLeft)) {
        if (rule === false) this.fail(keyword, { additionalProperty: name });
        this.member(rule || true, name);
      }
    };
    for (const name of required) {
      if (!has(name) && !linker.isReadOnly(name, [...place.around, schema]))
        this.fail("required", { missingProperty: name });
    }
    for (const name of schema.propertyNames === undefined ? [] : names) {
      const { faults } = new Evaluation(linker, schema.propertyNames as Rule, {
        ...place,
        value: name,
        around: [],
      });
      this.faults.push(...faults.map((fault) => ({ ...fault, propertyName: name })));
    }
    rest(
      "additionalProperties",
      (name) =>
        !Object.hasOwn(properties, name) && !patterns.some(([pattern]) => userPattern(pattern).test(name)),
    );
    this.dependencies("dependencies", has);
    for (const [name, rule] of Object.entries(properties)) if (has(name)) this.member(rule, name);
    for (const [pattern, rule] of patterns)
      for (const name of names) if (userPattern(pattern).test(name)) this.member(rule, name);
    this.dependencies("dependentRequired", has);
    this.dependencies("dependentSchemas", has);
    rest("unevaluatedProperties", (name) => !this.seen.has(name));
  }

  private dependencies(keyword: string, has: (name: string) => boolean): void {
    for (const [property, rule] of Object.entries(
      (this.schema[keyword] ?? {}) as Record<string, Rule | string[]>,
    )) {
      if (!has(property)) continue;
      if (!Array.isArray(rule)) this.include(rule);
      else for (const name of rule) if (!has(name)) this.fail(keyword, { property, missingProperty: name });
    }
  }
}
