/** A schema in JSON Schema 2020-12, whose every `$ref` is a key of its `Definitions`. */
export interface Schema {
  $ref?: string;
  allOf?: Schema[];
  anyOf?: Schema[];
  oneOf?: Schema[];
  if?: Schema;
  then?: Schema;
  else?: Schema;
  type?: string | string[];
  enum?: unknown[];
  properties?: Record<string, Schema>;
  patternProperties?: Record<string, Schema>;
  additionalProperties?: Schema | boolean;
  required?: string[];
  prefixItems?: Schema[];
  items?: Schema | boolean;
  pattern?: string;
  format?: string;
  examples?: unknown[];
  /** Ours: why Ajv cannot say what this spot asks for. A value that reaches it is not judged. */
  unreadable?: string;
  /** Ours, and no rule for Ajv. */
  tags?: Tags;
  [keyword: string]: unknown;
}

/** A converted discriminator: its property, and the values that name each alternative or subtype. */
export interface Tags {
  readonly property: string;
  readonly choices: readonly { readonly values: unknown[]; readonly schema: Schema }[];
  readonly fallback: Schema | undefined;
}

export type Definitions = ReadonlyMap<string, Schema>;

/** A schema, and those that apply with it through `$ref` and `allOf`. */
export function flatten(schema: Schema, definitions: Definitions, found: Set<Schema> = new Set()): Schema[] {
  if (!found.has(schema)) {
    found.add(schema);
    const target = schema.$ref === undefined ? undefined : definitions.get(schema.$ref);
    // `nullable` is written as "if null, else the rest".
    const notNull = schema.if?.type === "null" ? schema.else : undefined;
    for (const part of [target, notNull, ...(schema.allOf ?? [])])
      if (part) flatten(part, definitions, found);
  }
  return [...found];
}
