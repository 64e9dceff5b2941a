import { remembered } from "../remembered.ts";
import { userPattern } from "./patterns.ts";
import {
  alternativesOf,
  conditionalsOf,
  itemSchemas,
  memberSchemasOf,
  type Schema,
  typesOf,
} from "./schema.ts";

/** What a value might look like under a schema, whichever alternative it takes. */
export interface Shape {
  readonly types: readonly string[];
  readonly properties: ReadonlyMap<string, Schema>;
  readonly items: Schema;
  readonly xml: NonNullable<Schema["xml"]>;
}

/** The schemas and all that they lead to, each once and nearest first. A long chain takes no stack. */
export function closure(start: readonly Schema[], next: (schema: Schema) => readonly Schema[]): Schema[] {
  const found = new Set(start);
  for (const schema of found) for (const each of next(schema)) found.add(each);
  return [...found];
}

/** Looks through references and combinations. It remembers its answers, so ask only about finished schemas. */
export class Shapes {
  readonly definitions: Map<string, Schema> = new Map();
  private readonly shapes = new WeakMap<Schema, Shape>();
  private readonly flattened = new WeakMap<Schema, Schema[]>();
  private readonly descriptions = new WeakMap<Schema, Schema[]>();
  private readonly reached = new Map<string | symbol, WeakMap<Schema, boolean>>();

  /** The schemas that apply wherever this one does, directly. */
  parts(schema: Schema): Schema[] {
    const target = schema.$ref === undefined ? undefined : this.definitions.get(schema.$ref);
    return [...(target ? [target] : []), ...(schema.allOf ?? [])];
  }

  /** A schema and all that surely apply with it. */
  flatten(schema: Schema): readonly Schema[] {
    return remembered(this.flattened, schema, () => closure([schema], (each) => this.parts(each)));
  }

  /** Those whose annotations count for a value: as `flatten`, but also into the X of "X or null". */
  describing(schema: Schema): readonly Schema[] {
    return remembered(this.descriptions, schema, () =>
      closure([schema], (each) => {
        const notNull = alternativesOf(each).filter(({ type }) => type !== "null");
        return [...this.parts(each), ...(notNull.length === 1 ? notNull : [])];
      }),
    );
  }

  /** The schemas and all that might apply with them: parts, alternatives and conditional branches. */
  withBranches(schemas: readonly Schema[]): Schema[] {
    return closure(schemas, (each) => this.branchesOf(each));
  }

  /** The schemas that one schema gives to a member of an object or an array. */
  forMember(schema: Schema, step: string | number): Schema[] {
    if (typeof step === "number") {
      const { first, rest } = itemSchemas(schema);
      const own = first[step] ?? rest;
      return typeof own === "object" ? [own] : [];
    }
    const { properties, patternProperties, additionalProperties } = schema;
    const own: Schema[] = [];
    for (const pattern in patternProperties)
      if (userPattern(pattern).test(step)) own.push(patternProperties[pattern] as Schema);
    if (properties && Object.hasOwn(properties, step)) own.push(properties[step] as Schema);
    return own.length === 0 && typeof additionalProperties === "object" ? [additionalProperties] : own;
  }

  /** The same for several schemas, each result once. */
  forMemberOfAny(schemas: readonly Schema[], step: string | number): Schema[] {
    const [only] = schemas;
    if (only && schemas.length === 1) return this.forMember(only, step);
    return [...new Set(schemas.flatMap((each) => this.forMember(each, step)))];
  }

  /** A keyword's value in a schema, or in one that describes the same value. */
  keyword(schema: Schema, name: string): unknown {
    return this.describing(schema).find((each) => each[name] !== undefined)?.[name];
  }

  /** Whether a keyword might apply to a value or to anything inside it, so that looking for it can pay. */
  reaches(schema: Schema, keyword: string | symbol): boolean {
    const known = remembered(this.reached, keyword, () => new WeakMap<Schema, boolean>());
    const answer = known.get(schema);
    if (answer !== undefined) return answer;
    const visited = new Set([schema]);
    for (const each of visited) {
      if (keyword in each || known.get(each)) {
        known.set(schema, true);
        return true;
      }
      if (known.has(each)) continue;
      for (const next of [...this.branchesOf(each), ...memberSchemasOf(each)]) visited.add(next);
    }
    for (const each of visited) known.set(each, false);
    return false;
  }

  of(schema: Schema): Shape {
    return remembered(this.shapes, schema, () => {
      const all = closure([schema], (each) => [...this.parts(each), ...alternativesOf(each)]);
      return {
        types: [...new Set(all.flatMap(typesOf))],
        properties: new Map(all.toReversed().flatMap((each) => Object.entries(each.properties ?? {}))),
        items: all.map((each) => itemSchemas(each).rest).find((items) => typeof items === "object") ?? {},
        xml: Object.fromEntries(all.toReversed().flatMap(({ xml }) => Object.entries(xml ?? {}))),
      };
    });
  }

  /** The name of the XML elements that hold a property, if it is not the property's own. */
  xmlName(schema: Schema): string | undefined {
    const { types, xml, items } = this.of(schema);
    return types.includes("array") && !xml.wrapped ? this.of(items).xml.name : xml.name;
  }

  private branchesOf(schema: Schema): Schema[] {
    return [...this.parts(schema), ...alternativesOf(schema), ...conditionalsOf(schema)];
  }
}
