import { isObject } from "../json.ts";
import { type Definitions, flatten, type Schema } from "../oracle/schema.ts";
import type { Random } from "./random.ts";
import { bound, makeNumber, makeString } from "./scalars.ts";

/** Past these, a value gets only what is required. */
const MAX_OPTIONAL = { depth: 7, values: 60 };
/** Past these it gets nothing more: a schema may require itself. */
const MAX_REQUIRED = { depth: 16, values: 1000 };
const MAX_ITEMS = 20;
const IMPLIED_TYPES = { properties: "object", required: "object", items: "array", minimum: "number" };

/**
 * Makes values that are likely to fit a schema; Ajv says whether they do. It takes the alternatives and
 * optional properties that it has used least, so that a few values reach many of them.
 */
export class Generator {
  private readonly definitions: Definitions;
  private readonly random: Random;
  private readonly uses = new Map<unknown, number>();
  private size = 0;

  constructor(definitions: Definitions, random: Random) {
    this.definitions = definitions;
    this.random = random;
  }

  make(schema: Schema): unknown {
    this.size = 0;
    return this.value([schema], 0);
  }

  private value(schemas: readonly Schema[], depth: number): unknown {
    if (++this.size > MAX_REQUIRED.values || depth > MAX_REQUIRED.depth) return null;
    const { parts, tags } = this.choose(schemas);
    if (parts.some((part) => part.if?.type === "null") && this.random.chance(0.1)) return null;
    const constant = parts.find((part) => "const" in part);
    if (constant) return constant.const;
    const [listed, ...others] = parts.flatMap((part) => (part.enum ? [part.enum] : []));
    const common = listed?.filter((value) => others.every((other) => other.includes(value))) ?? [];
    if (listed) return this.random.pick(common.length > 0 ? common : listed);
    const type = this.typeOf(parts);
    if (type === "object") return { ...this.object(parts, depth), ...Object.fromEntries(tags) };
    if (type === "array") return this.array(parts, depth);
    const examples = parts.flatMap((part) => part.examples ?? []).filter((each) => !isObject(each));
    if (examples.length > 0 && this.random.chance(0.5)) return this.random.pick(examples);
    if (type === "boolean") return this.random.chance(0.5);
    if (type === "integer" || type === "number") return makeNumber(parts, type === "integer", this.random);
    return type === "null" ? null : makeString(parts, this.random);
  }

  /** All the schemas that apply once each choice is made, and the tags that say which were chosen. */
  private choose(schemas: readonly Schema[]): { parts: Schema[]; tags: Map<string, unknown> } {
    const parts = new Set<Schema>();
    const tags = new Map<string, unknown>();
    for (const schema of schemas) flatten(schema, this.definitions, parts);
    for (const part of parts) {
      // Some values follow no tag, to reach the alternatives that no tag names.
      if (part.tags && !tags.has(part.tags.property) && this.random.chance(0.5)) {
        const { values, schema } = this.leastUsed(part.tags.choices);
        // An alternative's constants come after its name, and are more likely to fit.
        tags.set(part.tags.property, this.random.chance(0.8) ? values.at(-1) : this.random.pick(values));
        flatten(schema, this.definitions, parts);
        continue;
      }
      for (const alternatives of [part.oneOf, part.anyOf]) {
        if (alternatives) flatten(this.leastUsed(alternatives), this.definitions, parts);
      }
    }
    return { parts: [...parts], tags };
  }

  private leastUsed<T>(items: readonly T[]): T {
    const usesOf = (item: T): number => this.uses.get(item) ?? 0;
    const fewest = Math.min(...items.map(usesOf));
    const chosen = this.random.pick(items.filter((item) => usesOf(item) === fewest));
    this.uses.set(chosen, fewest + 1);
    return chosen;
  }

  private typeOf(parts: readonly Schema[]): string {
    const [first, ...others] = parts.flatMap(({ type }) => (type ? [[type].flat()] : []));
    const common = first?.filter((type) => others.every((other) => other.includes(type))) ?? [];
    if (first) return this.random.pick(common.length > 0 ? common : first);
    const implied = Object.entries(IMPLIED_TYPES).find(([keyword]) => parts.some((part) => part[keyword]));
    return implied?.[1] ?? this.random.pick(["string", "object", "integer"]);
  }

  private hasRoom(depth: number): boolean {
    return depth < MAX_OPTIONAL.depth && this.size < MAX_OPTIONAL.values;
  }

  private object(parts: readonly Schema[], depth: number): object {
    const declared = parts.flatMap((part) => Object.entries(part.properties ?? {}));
    const names = new Set(parts.flatMap((part) => part.required ?? []));
    const optional = declared.filter(([name]) => !names.has(name));
    const schemas = optional.map(([, schema]) => schema);
    // Few at a time: one that does not fit makes the whole body invalid, and hides the others.
    const wanted = Math.max(
      this.hasRoom(depth) ? this.random.between(0, 4) : 0,
      bound(parts, "minProperties") ?? 0,
    );
    for (let count = 0; count < Math.min(wanted, optional.length); count++)
      names.add(optional[schemas.indexOf(this.leastUsed(schemas))]?.[0] as string);
    const rest = parts.map((part) => part.additionalProperties).filter(isObject);
    if (rest.length > 0 && wanted > 0) names.add(this.random.pick(["extra", "0"]));
    const entries = [...names].map((name) => {
      const own = declared.filter(([each]) => each === name).map(([, schema]) => schema);
      return [name, this.value(own.length > 0 ? own : rest, depth + 1)];
    });
    return Object.fromEntries(entries);
  }

  private array(parts: readonly Schema[], depth: number): unknown[] {
    const wanted = this.hasRoom(depth) ? this.random.pick([0, 1, 1, 1, 2, 3]) : 0;
    const least = Math.max(wanted, bound(parts, "minItems") ?? 0);
    const length = Math.min(least, bound(parts, "maxItems") ?? MAX_ITEMS, MAX_ITEMS);
    return Array.from({ length }, (_item, index) =>
      this.value(parts.map((part) => part.prefixItems?.[index] ?? part.items).filter(isObject), depth + 1),
    );
  }
}
