import type { TSchema } from "@sinclair/typebox";

/** A field that a schema names. */
export interface Field {
  readonly name: string;
  readonly schema: Partial<TSchema>;
  /** Whether a request has to send it: it is required, and has no default. */
  readonly required: boolean;
}

/** The named fields of an object's schema, or of all parts of an intersection, and the records among those parts. */
export function fieldsOf(object: TSchema | undefined): { fields: Field[]; records: TSchema[] } {
  const parts = object ? partsOf(object) : [];
  const names = new Set(parts.flatMap(({ properties = {} }) => Object.keys(properties)));
  const fields = Array.from(names, (name) => {
    const all = parts.flatMap(({ properties = {} }) =>
      Object.hasOwn(properties, name) ? properties[name] : [],
    );
    const isListed = parts.some(({ required }) => required?.includes(name));
    return {
      name,
      schema: all.length === 1 ? all[0] : { allOf: all },
      required: isListed && !all.some((each) => "default" in each),
    };
  });
  return { fields, records: parts.filter(({ patternProperties }) => patternProperties) };
}

function partsOf(schema: TSchema): TSchema[] {
  return [schema, ...(schema.allOf ?? []).flatMap(partsOf)];
}
