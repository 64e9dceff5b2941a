// Makes a value that fits a schema, the same one each time.
//
// A value has to fit several schemas at once: its own, and each that `$ref`, `allOf` or a chosen alternative adds.
// For those, candidates are tried in turn until the validator accepts one: the schemas' own examples, then one for each
// alternative, then one for each type. An object has as many of its optional properties as fit. If nothing is
// accepted, the first candidate stands, and the caller's own check says why it is wrong.
//
// Libraries such as openapi-sampler take the first alternative and never check their result, so they cannot keep a
// `oneOf`, a `not` or a `pattern`.
import {
  EXAMPLES,
  INHERITED_DISCRIMINATOR,
  type Run,
  type Schema,
  type Shapes,
  type Validator,
} from "@wirebin/input";
import { conventionalValues, isNextPage } from "./conventions.ts";
import { choiceAmong, requiredNames, typesFor } from "./demands.ts";
import { isExcused, withoutExcused } from "./one-way.ts";
import { bound, numbers, strings } from "./scalars.ts";

/** Deeper than this, a value has only what it must have. */
const MAX_OPTIONAL_DEPTH = 6;
const MAX_DEPTH = 40;
/** The work for one sample: a step for each value that is tried, and one for each 20 characters. */
const MAX_STEPS = 50_000;
const CHARACTERS_PER_STEP = 20;
/** Optional parts may use only the first part of the steps, so that the rest suffices for what is required. */
const MAX_OPTIONAL_STEPS = 20_000;

interface Place {
  /** The schemas of the values around this one. To meet one of them again is recursion. */
  readonly around: ReadonlySet<Schema>;
  readonly depth: number;
  /** How many fitting values the earlier items of a list without repeats have taken. */
  readonly skip: number;
}

interface Made {
  readonly value: unknown;
  readonly fits: boolean;
}

export function sample(schema: Schema, validator: Validator): unknown {
  return new Sampler(validator).make([schema], { around: new Set(), depth: 0, skip: 0 }).value;
}

class Sampler {
  private readonly shapes: Shapes;
  private readonly run: Run;
  private readonly isReply: boolean;
  private steps = 0;

  constructor(validator: Validator) {
    this.shapes = validator.shapes;
    this.run = validator.start();
    this.isReply = validator.excuses === "writeOnly";
  }

  make(schemas: readonly Schema[], place: Place): Made {
    let first: Made | undefined;
    for (const value of this.candidates(schemas, new Set(), place)) {
      this.steps += 1 + (typeof value === "string" ? value.length / CHARACTERS_PER_STEP : 0);
      if (this.fits(schemas, value)) return { value, fits: true };
      first ??= { value, fits: false };
      if (this.steps > MAX_STEPS) break;
    }
    return first ?? { value: null, fits: this.fits(schemas, null) };
  }

  private fits(schemas: readonly Schema[], value: unknown): boolean {
    return schemas.every((schema) => this.run.accepts(schema, value));
  }

  /** `decided` has the lists of alternatives and the conditions that a choice has been made for. */
  private *candidates(
    schemas: readonly Schema[],
    decided: ReadonlySet<unknown>,
    place: Place,
  ): Generator<unknown> {
    if (place.depth > MAX_DEPTH || ++this.steps > MAX_STEPS) return;
    const all = [...new Set(schemas.flatMap((schema) => this.shapes.flatten(schema)))];
    const listed = all.find((schema) => "const" in schema || schema.enum);
    // An example that does not fit is passed over, so that it never stands as the first candidate.
    const suggested = all.flatMap((schema) =>
      [...(schema[EXAMPLES] ?? []), ...("default" in schema ? [schema.default] : [])].map((each) =>
        withoutExcused(each, schema, this.run),
      ),
    );
    const allowed = listed ? ("const" in listed ? [listed.const] : (listed.enum ?? [])) : [];
    const given = [...new Set([...(listed && place.skip > 0 ? [] : suggested), ...allowed])].filter(
      (value) => value !== null && this.fits(schemas, value),
    );
    yield* given.slice(place.skip);
    if (listed) return yield* allowed;
    const choice = choiceAmong(all, decided);
    if (!choice) return yield* this.ofTypes(schemas, all, place);
    // A value says more than null does, but null is the way out of a recursion.
    const rank = ([alternative = {}]: Schema[]): number =>
      alternative.type === "null" ? 1 : 2 * Number(this.isRecursive([alternative], place));
    for (const added of choice.options.toSorted((a, b) => rank(a) - rank(b)))
      yield* this.candidates([...schemas, ...added], new Set([...decided, choice.key]), place);
  }

  private *ofTypes(schemas: readonly Schema[], all: readonly Schema[], place: Place): Generator<unknown> {
    const types = typesFor(all);
    const isNullable = types.includes("null");
    if (isNullable && this.isRecursive(schemas, place)) yield null;
    for (const type of types) {
      if (type === "object") yield* this.objects(schemas, all, place);
      else if (type === "array") yield* this.arrays(all, place);
      else if (type === "string")
        yield* strings(all, place.skip, Math.max(100, (MAX_STEPS - this.steps) * CHARACTERS_PER_STEP));
      // False first, since a client that reads `truncated: true` would ask for pages without end.
      else if (type === "boolean") yield* [false, true].slice(place.skip % 2);
      else if (type !== "null") yield* numbers(all, type === "integer", place.skip);
    }
    if (isNullable) yield null;
  }

  private *objects(schemas: readonly Schema[], all: readonly Schema[], place: Place): Generator<unknown> {
    const inner = this.within(all, place);
    const required = requiredNames(all);
    const declared = new Set([...all.flatMap((schema) => Object.keys(schema.properties ?? {})), ...required]);
    const isLean = this.isRecursive(schemas, place) || place.depth >= MAX_OPTIONAL_DEPTH;
    const least = bound(all, "minProperties");
    const names = [...declared, ...this.otherNames(all, declared, place)];
    const members: [string, unknown][] = [];
    for (const name of names) {
      const own = this.shapes.forMemberOfAny(all, name);
      if (isExcused(own, this.run)) continue;
      if (isNextPage(name) && !required.has(name)) continue;
      const conventional = this.isReply ? conventionalValues(name, own, this.shapes) : [];
      const meant = [...this.ownTags(all, name), ...conventional].find((value) => this.fits(own, value));
      if (meant !== undefined) {
        members.push([name, meant]);
        continue;
      }
      const isNeeded = required.has(name) || members.length < least;
      if (!isNeeded && (isLean || this.steps > MAX_OPTIONAL_STEPS || this.isRecursive(own, inner))) continue;
      const { value, fits } = this.make(own, inner);
      if (fits || required.has(name)) members.push([name, value]);
    }
    yield Object.fromEntries(members);
    // Some of the optional ones must be in each other's way, so each is added only if the object still fits.
    let kept = members.filter(([name]) => required.has(name));
    for (const member of members.filter(([name]) => !required.has(name))) {
      if (++this.steps > MAX_STEPS) break;
      const more = members.filter((each) => each === member || kept.includes(each));
      if (kept.length + 1 < least || this.fits(schemas, Object.fromEntries(more))) kept = more;
    }
    yield Object.fromEntries(kept);
  }

  /** The tags by which a parent's discriminator knows this subtype, if `name` is the property for them. */
  private ownTags(all: readonly Schema[], name: string): string[] {
    const named = all.flatMap(({ [INHERITED_DISCRIMINATOR]: inherited }) =>
      inherited?.property === name ? [...inherited.named] : [],
    );
    // The outermost schema comes first, and is the most specific.
    return all.flatMap((schema) =>
      named.filter(([, subtype]) => this.shapes.parts(subtype).includes(schema)).map(([tag]) => tag),
    );
  }

  /** Names beyond those that are declared: one for a map, and as many as `minProperties` needs. */
  private otherNames(all: readonly Schema[], declared: ReadonlySet<string>, place: Place): string[] {
    const isMap =
      declared.size === 0 &&
      all.some((schema) => typeof schema.additionalProperties === "object" || schema.patternProperties);
    const count = Math.min(
      Math.max(Number(isMap), bound(all, "minProperties") - declared.size),
      MAX_STEPS - this.steps,
    );
    const [pattern] = all.flatMap((schema) => Object.keys(schema.patternProperties ?? {}));
    const rules = [
      { type: "string", ...(pattern && { pattern }) },
      ...all.map((schema) => schema.propertyNames).filter((each) => typeof each === "object"),
    ] as Schema[];
    return Array.from({ length: count }, (_name, skip) => String(this.make(rules, { ...place, skip }).value));
  }

  private *arrays(all: readonly Schema[], place: Place): Generator<unknown> {
    const inner = this.within(all, place);
    const isUnique = all.some((schema) => schema.uniqueItems);
    const contained = all.flatMap(({ contains, minContains = 1 }) =>
      typeof contains === "object"
        ? Array<Schema>(Math.min(Number(minContains), MAX_STEPS)).fill(contains as Schema)
        : [],
    );
    const least = Math.max(0, bound(all, "minItems"), contained.length);
    const isLean =
      place.depth >= MAX_OPTIONAL_DEPTH ||
      this.steps > MAX_OPTIONAL_STEPS ||
      this.isRecursive(this.shapes.forMemberOfAny(all, 0), inner);
    const usual = isLean ? 0 : Math.max(1, ...all.map((schema) => schema.prefixItems?.length ?? 0));
    const length = Math.min(Math.max(least, usual), bound(all, "maxItems"));
    const items: unknown[] = [];
    for (let index = 0; index < length && this.steps <= MAX_STEPS; index++) {
      // What it must contain goes last, out of the way of a tuple.
      const schemas = [
        ...this.shapes.forMemberOfAny(all, index),
        ...(contained[length - 1 - index] ? [contained[length - 1 - index] as Schema] : []),
      ];
      const { value, fits } = this.make(schemas, { ...inner, skip: isUnique ? index : place.skip });
      if (!fits && index >= least) break;
      items.push(value);
    }
    yield* [items, items.slice(0, least)];
  }

  private within(all: readonly Schema[], place: Place): Place {
    return { around: new Set([...place.around, ...all]), depth: place.depth + 1, skip: place.skip };
  }

  /** Whether a value is of the same schema as one around it. To share a base with it is not enough. */
  private isRecursive(schemas: readonly Schema[], { around }: Place): boolean {
    return schemas.some((schema) => {
      const own = this.shapes
        .describing(schema)
        .find(
          (each) =>
            each.properties || each.items || each.additionalProperties || (each.allOf?.length ?? 0) > 1,
        );
      return own !== undefined && around.has(own);
    });
  }
}
