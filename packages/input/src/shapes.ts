import { valuesOf } from "@wirebin/core";
import { userPattern } from "./patterns.ts";

/** A linked schema: JSON Schema 2020-12, in which each `$ref` names an entry of `definitions`. */
export interface Schema {
  [keyword: string]: unknown;
  $ref?: string;
  type?: string | string[];
  enum?: unknown[];
  required?: string[];
  properties?: Record<string, Schema>;
  patternProperties?: Record<string, Schema>;
  additionalProperties?: Schema | boolean;
  items?: Schema | boolean;
  prefixItems?: Schema[];
  allOf?: Schema[];
  anyOf?: Schema[];
  oneOf?: Schema[];
  xml?: { name?: string; wrapped?: boolean };
}

/** What a value might look like under a schema, whichever alternative it takes. */
export interface Shape {
  readonly types: readonly string[];
  readonly properties: ReadonlyMap<string, Schema>;
  readonly items: Schema;
  readonly xml: NonNullable<Schema["xml"]>;
}

/** Looks through references and combinations. */
export class Shapes {
  readonly definitions: Map<string, Schema> = new Map();
  private readonly shapes = new WeakMap<Schema, Shape>();

  /** The schemas that apply wherever this one does, directly. */
  parts(schema: Schema): Schema[] {
    const target = schema.$ref === undefined ? undefined : this.definitions.get(schema.$ref);
    return [...(target ? [target] : []), ...(schema.allOf ?? [])];
  }

  /** A schema and all that apply with it; with `orMight`, its alternatives too. */
  flatten(schema: Schema, orMight = false): Schema[] {
    const found = new Set([schema]);
    for (const each of found) {
      const alternatives = orMight ? [...(each.anyOf ?? []), ...(each.oneOf ?? [])] : [];
      for (const part of [...this.parts(each), ...alternatives]) found.add(part);
    }
    return [...found];
  }

  /** The schemas that one schema gives to a member of an object or an array. */
  forMember(schema: Schema, step: string | number): Schema[] {
    if (typeof step === "number") {
      // TypeBox writes a tuple as draft 7 does, with a list under `items`.
      const own =
        schema.prefixItems?.[step] ?? (Array.isArray(schema.items) ? schema.items[step] : schema.items);
      return typeof own === "object" ? [own] : [];
    }
    const { properties = {}, patternProperties = {}, additionalProperties } = schema;
    const matching = Object.entries(patternProperties).filter(([pattern]) => userPattern(pattern).test(step));
    const own = matching.map(([, each]) => each);
    if (Object.hasOwn(properties, step)) own.push(properties[step] as Schema);
    return own.length === 0 && typeof additionalProperties === "object" ? [additionalProperties] : own;
  }

  /** A keyword's value in a schema, or in one that applies with it. */
  keyword(schema: Schema, name: string): unknown {
    return this.flatten(schema).find((each) => each[name] !== undefined)?.[name];
  }

  of(schema: Schema): Shape {
    let shape = this.shapes.get(schema);
    if (!shape) {
      const all = this.flatten(schema, true);
      shape = {
        types: all.flatMap(typesOf),
        properties: new Map(all.toReversed().flatMap((each) => Object.entries(each.properties ?? {}))),
        items: all.map(({ items }) => items).find((items) => typeof items === "object") ?? {},
        xml: Object.assign({}, ...all.toReversed().map(({ xml }) => xml)),
      };
      this.shapes.set(schema, shape);
    }
    return shape;
  }

  /** The name of the XML elements that hold a property, if it is not the property's own. */
  xmlName(schema: Schema): string | undefined {
    const { types, xml, items } = this.of(schema);
    return types.includes("array") && !xml.wrapped ? this.of(items).xml.name : xml.name;
  }
}

/** The types that a schema itself names or implies. */
export function typesOf(schema: Schema): string[] {
  if (schema.type !== undefined) return valuesOf(schema.type);
  if (schema.properties) return ["object"];
  return (schema.enum ?? ("const" in schema ? [schema.const] : [])).map((value) =>
    value === null ? "null" : typeof value,
  );
}
