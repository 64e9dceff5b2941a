import { type Fields, isObject } from "../json.ts";
import { type Definitions, flatten, type Schema } from "../oracle/schema.ts";
import { Coverage, choicesIn } from "./coverage.ts";
import type { Random } from "./random.ts";
import { bound, makeNumber, makeString } from "./scalars.ts";

/** Past these, a value gets only what is required or on the way to its goal. */
const MAX_OPTIONAL = { depth: 7, values: 40 };
/** Past these it gets nothing more: a schema may require itself. */
const MAX_REQUIRED = { depth: 20, values: 1000 };
const MAX_ITEMS = 20;
const IMPLIED_TYPES = { properties: "object", required: "object", items: "array", minimum: "number" };

/**
 * Makes values that are likely to fit a schema; Ajv says whether they do. Each value heads for one
 * alternative or property that none has reached yet, and takes in others along the way.
 */
export class Generator {
  private readonly root: Schema;
  private readonly definitions: Definitions;
  private readonly random: Random;
  private readonly coverage: Coverage;
  /** What the value that is being made has yet to pass through. */
  private way = new Set<Schema>();
  private size = 0;

  constructor(root: Schema, definitions: Definitions, random: Random) {
    this.root = root;
    this.definitions = definitions;
    this.random = random;
    this.coverage = new Coverage(root, definitions, random);
  }

  /** Whether every alternative and property has had its turn. */
  get isComplete(): boolean {
    return this.coverage.isComplete;
  }

  make(): unknown {
    this.size = 0;
    this.way = this.coverage.nextWay();
    return this.value([this.root], 0);
  }

  private value(schemas: readonly Schema[], depth: number): unknown {
    if (++this.size > MAX_REQUIRED.values || depth > MAX_REQUIRED.depth) return null;
    const { parts, tags } = this.choose(schemas);
    const isOnTheWay = parts.some((part) => this.way.has(part));
    for (const part of parts) {
      this.way.delete(part);
      this.coverage.reach(part);
    }
    if (!isOnTheWay && parts.some((part) => part.if?.type === "null") && this.random.chance(0.2)) return null;
    const constant = parts.find((part) => "const" in part);
    if (constant) return constant.const;
    const listed = this.common(parts.map((part) => part.enum));
    if (listed !== undefined) return listed;
    const type = this.typeOf(parts);
    if (type === "object") return { ...this.object(parts, depth), ...tags };
    if (type === "array") return this.array(parts, depth);
    const examples = parts.flatMap((part) => part.examples ?? []).filter((each) => !isObject(each));
    if (examples.length > 0 && this.random.chance(0.5)) return this.random.pick(examples);
    if (type === "boolean") return this.random.chance(0.5);
    if (type === "integer" || type === "number") return makeNumber(parts, type === "integer", this.random);
    return type === "null" ? null : makeString(parts, this.random);
  }

  /** All the schemas that apply once each choice is made, and the tags that say which were chosen. */
  private choose(schemas: readonly Schema[]): { parts: Schema[]; tags: Fields } {
    const parts = new Set<Schema>();
    const tags: Fields = {};
    for (const schema of schemas) flatten(schema, this.definitions, parts);
    for (const part of parts) {
      for (const choices of choicesIn(part)) {
        const chosen = this.mostWanted(choices)[0] as Schema;
        flatten(chosen, this.definitions, parts);
        const values = part.tags?.choices.find(({ schema }) => schema === chosen)?.values ?? [];
        // Some values have no tag, or one that names nothing. The last value is the likeliest to fit.
        if (part.tags && values.length > 0 && this.random.chance(0.7))
          tags[part.tags.property] = this.random.chance(0.9) ? values.at(-1) : this.random.pick(values);
      }
    }
    return { parts: [...parts], tags };
  }

  /** First what is on the way, then what is new, then the rest. */
  private mostWanted(schemas: readonly Schema[]): Schema[] {
    const rank = (schema: Schema): number => (this.way.has(schema) ? 0 : this.coverage.isNew(schema) ? 1 : 2);
    return this.random.shuffled(schemas).sort((a, b) => rank(a) - rank(b));
  }

  /** A member of all the lists that are given, or else of the first. */
  private common<T>(lists: readonly (T[] | undefined)[]): T | undefined {
    const [first, ...others] = lists.filter((list) => list !== undefined);
    const shared = first?.filter((item) => others.every((other) => other.includes(item))) ?? [];
    return first && this.random.pick(shared.length > 0 ? shared : first);
  }

  private typeOf(parts: readonly Schema[]): string {
    const declared = this.common(parts.map(({ type }) => (typeof type === "string" ? [type] : type)));
    const implied = Object.entries(IMPLIED_TYPES).find(([keyword]) => parts.some((part) => part[keyword]));
    return declared ?? implied?.[1] ?? this.random.pick(["string", "object", "integer"]);
  }

  /** How many optional members to add. Few: one that does not fit makes the whole invalid, and hides the others. */
  private optionalCount(members: readonly Schema[], depth: number): number {
    const hasRoom = depth < MAX_OPTIONAL.depth && this.size < MAX_OPTIONAL.values;
    const count = hasRoom ? this.random.between(0, 3) : 0;
    return members.some((member) => this.way.has(member)) ? Math.max(count, 1) : count;
  }

  private object(parts: readonly Schema[], depth: number): Fields {
    const declared = parts.flatMap((part) => Object.entries(part.properties ?? {}));
    const names = new Set(parts.flatMap((part) => part.required ?? []));
    const optional = new Map(
      declared.filter(([name]) => !names.has(name)).map(([name, schema]) => [schema, name]),
    );
    const count = Math.max(
      this.optionalCount([...optional.keys()], depth),
      bound(parts, "minProperties") ?? 0,
    );
    for (const schema of this.mostWanted([...optional.keys()]).slice(0, count))
      names.add(optional.get(schema) as string);
    const rest = parts.map((part) => part.additionalProperties).filter(isObject);
    if (rest.length > 0 && this.optionalCount(rest, depth) > 0) names.add(this.random.pick(["extra", "0"]));
    const entries = [...names].map((name) => {
      const own = declared.filter(([each]) => each === name).map(([, schema]) => schema);
      return [name, this.value(own.length > 0 ? own : rest, depth + 1)];
    });
    return Object.fromEntries(entries);
  }

  private array(parts: readonly Schema[], depth: number): unknown[] {
    const schemasAt = (index: number): Schema[] =>
      parts.map((part) => part.prefixItems?.[index] ?? part.items).filter(isObject);
    const least = Math.max(this.optionalCount(schemasAt(0), depth), bound(parts, "minItems") ?? 0);
    const length = Math.min(least, bound(parts, "maxItems") ?? MAX_ITEMS, MAX_ITEMS);
    return Array.from({ length }, (_item, index) => this.value(schemasAt(index), depth + 1));
  }
}
