import { type Fields, fields, isObject, list, mapValues } from "../json.ts";
import type { Documents } from "../read/documents.ts";
import { markedNames, targetOf } from "./composition.ts";
import type { Difference } from "./differences.ts";
import { alternativesByTag, type Discriminator, subtypesByTag } from "./discriminator.ts";
import { assertionsOf, ecmaPattern, FOREIGN_PATTERN } from "./keywords.ts";
import type { Schema, Tags } from "./schema.ts";

export type Direction = "request" | "reply";

/** What a schema inherits from those that apply to the same value. */
interface Context {
  /** The properties that are not required, since they belong to the other direction. */
  readonly excused: readonly string[];
  /** Whether a subtype extends this schema, so that the tag has nothing left to choose. */
  readonly isExtended: boolean;
}

const NEW_VALUE: Context = { excused: [], isExtended: false };
const SUBSCHEMAS =
  "additionalProperties items contains propertyNames unevaluatedItems unevaluatedProperties not if";

/** Rewrites a contract's schemas, of any version, into plain JSON Schema 2020-12 for Ajv. */
export class Converter {
  readonly definitions: Map<string, Schema> = new Map();
  private readonly documents: Documents;
  private readonly differences: readonly Difference[];
  private readonly excuses: "readOnly" | "writeOnly";
  private readonly named: ReadonlySet<unknown>;
  /** The key of each schema's definition, by context. */
  private readonly keys = new Map<unknown, Map<string, string>>();
  /** A queue in place of recursion, since a chain of references may be longer than the stack allows. */
  private readonly pending: (() => void)[] = [];

  /** With `differences`, discriminators become rules. Without, they are only noted for the generator. */
  constructor(documents: Documents, differences: readonly Difference[], direction: Direction) {
    this.excuses = direction === "request" ? "readOnly" : "writeOnly";
    this.documents = documents;
    this.differences = differences;
    this.named = new Set(Object.values(documents.namedSchemas));
  }

  /** A reference to the converted schema. Afterwards `definitions` has all that it leads to. */
  add(source: unknown): Schema {
    const reference = this.define(source, NEW_VALUE);
    while (this.pending.length > 0) this.pending.pop()?.();
    return reference;
  }

  private define(source: unknown, context: Context): Schema {
    const keys = this.keys.get(source) ?? new Map<string, string>();
    this.keys.set(source, keys);
    const contextText = JSON.stringify(context);
    if (!keys.has(contextText)) {
      const key = `urn:schema:${this.definitions.size}`;
      keys.set(contextText, key);
      this.definitions.set(key, {});
      this.pending.push(() => this.definitions.set(key, this.convert(source, context)));
    }
    return { $ref: keys.get(contextText) };
  }

  private convert(source: unknown, outer: Context = NEW_VALUE): Schema {
    if (!isObject(source)) return source === false ? { not: {} } : {};
    const excused = [
      ...new Set([...outer.excused, ...markedNames(this.excuses, source, this.documents)]),
    ].sort();
    const context = { ...outer, excused };
    const isOnlyReference = typeof source.$ref === "string" && !this.documents.hasModernSchemas;
    const schema = isOnlyReference ? { allOf: [] } : this.keywords(source, context);
    schema.allOf?.push(...this.references(source, context));
    if (schema.allOf?.length === 0) delete schema.allOf;
    const isNullable = source[this.documents.root.swagger ? "x-nullable" : "nullable"] === true;
    return isNullable ? { if: { type: "null" }, else: schema } : schema;
  }

  private references(source: Fields, context: Context): Schema[] {
    if (source.$dynamicRef !== undefined) return [{ unreadable: "a $dynamicRef" }];
    if (typeof (source.$ref ?? source.$recursiveRef) !== "string") return [];
    const target = targetOf(source, this.documents);
    return [target === undefined ? { unreadable: "a reference to nothing" } : this.define(target, context)];
  }

  private keywords(source: Fields, context: Context): Schema {
    const schema = { ...assertionsOf(source), ...this.children(source) };
    schema.required &&= schema.required.filter((name) => !context.excused.includes(name));
    const base = { ...context, isExtended: context.isExtended || this.named.has(source) };
    for (const part of list(source.allOf)) {
      // A base's own discriminator may stand in an inline part.
      schema.allOf?.push(this.convert(part, fields(part).$ref === undefined ? context : base));
    }
    for (const keyword of ["oneOf", "anyOf"]) {
      const alternatives = list(source[keyword]).map((each) => this.define(each, context));
      if (alternatives.length > 0) schema[keyword] = alternatives;
    }
    for (const keyword of ["then", "else"]) {
      if (source[keyword] !== undefined) schema[keyword] = this.convert(source[keyword], context);
    }
    if (Object.keys(fields(source.patternProperties)).some((pattern) => ecmaPattern(pattern) !== pattern))
      return { allOf: [{ unreadable: FOREIGN_PATTERN }] };
    this.addAlternativeTags(schema, source, context);
    if (!context.isExtended) this.addSubtypeTags(schema, source, context);
    return schema;
  }

  /** The keywords whose schemas inherit nothing. */
  private children(source: Fields): Schema {
    const schema: Schema = {};
    const child = (value: unknown): Schema | boolean =>
      typeof value === "boolean" ? value : this.convert(value);
    const written = Array.isArray(source.items)
      ? { ...source, prefixItems: source.items, items: source.additionalItems }
      : source;
    for (const keyword of SUBSCHEMAS.split(" ")) {
      const value = written[keyword];
      if (isObject(value) || typeof value === "boolean") schema[keyword] = child(value);
    }
    if (list(written.prefixItems).length > 0)
      schema.prefixItems = list(written.prefixItems).map((item) => this.convert(item));
    for (const keyword of ["properties", "patternProperties", "dependentSchemas", "dependencies"]) {
      const member = (value: unknown): unknown =>
        keyword === "dependencies" && Array.isArray(value) ? value : this.convert(value);
      // Some vendors write `properties: {$ref: …}`.
      if (isObject(source[keyword]))
        schema[keyword] = mapValues(this.documents.follow(source[keyword]), member);
    }
    return schema;
  }

  private addAlternativeTags(schema: Schema, source: Fields, context: Context): void {
    const discriminator = alternativesByTag(source, this.documents);
    if (!discriminator) return;
    schema.tags = this.tags(discriminator, context);
    if (!this.differences.includes("discriminator")) return;
    const keyword = schema.oneOf ? "oneOf" : "anyOf";
    schema.allOf?.push(narrowed(schema.tags, { [keyword]: schema[keyword] }));
    delete schema[keyword];
  }

  private addSubtypeTags(schema: Schema, source: Fields, context: Context): void {
    const discriminator = subtypesByTag(source, this.documents);
    if (!discriminator) return;
    schema.tags = this.tags(discriminator, { ...context, isExtended: true });
    if (this.differences.includes("subtype")) schema.allOf?.push(narrowed(schema.tags, {}));
  }

  private tags({ property, choices, fallback }: Discriminator, context: Context): Tags {
    return {
      property,
      choices: choices.map(({ values, source }) => ({ values, schema: this.define(source, context) })),
      fallback: fallback === undefined ? undefined : this.define(fallback, context),
    };
  }
}

/** A value must fit one of the schemas that its tag names, or `otherwise` if that names none. */
function narrowed({ property, choices, fallback }: Tags, otherwise: Schema): Schema {
  const hasTag = (values: unknown[]): Schema =>
    values.length === 0
      ? { not: {} }
      : { type: "object", required: [property], properties: { [property]: { enum: values } } };
  const named = choices.map(({ values, schema }) => ({ allOf: [hasTag(values), schema] }));
  const namesNone = { not: hasTag(choices.flatMap(({ values }) => values)) };
  const shared = [...new Set(choices.flatMap(({ values }) => values))]
    .map((tag) => choices.filter(({ values }) => values.includes(tag)))
    .filter(({ length }) => length > 1);
  // Without a tag, it may fit several that share one.
  const implied = shared.flatMap((sharing) =>
    sharing.slice(1).map(({ schema }) => ({
      allOf: [{ not: { required: [property] } }, sharing[0]?.schema ?? {}, schema],
    })),
  );
  return { anyOf: [...named, ...implied, { allOf: [namesNone, fallback ?? otherwise] }] };
}
