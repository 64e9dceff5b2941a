import {
  isObject,
  mapValid,
  type Run,
  remembered,
  type Schema,
  type Shapes,
  withMembers,
} from "@wirebin/input";

type Defaults = readonly (readonly [name: string, value: unknown])[];

const known = new WeakMap<Schema, Defaults>();

/** Fills in missing properties. Comes after validation, so that a default never hides or causes an issue. */
export function fillDefaults(value: unknown, original: unknown, schema: Schema, run: Run): unknown {
  return mapValid(value, original, schema, run, {
    keyword: "default",
    map(sent, schemas) {
      if (!isObject(sent)) return sent;
      const missing = new Map<string, unknown>();
      for (const each of schemas)
        for (const [name, fallback] of defaultsOf(each, run.rules.shapes))
          if (!Object.hasOwn(sent, name) && !missing.has(name)) missing.set(name, fallback);
      return withMembers(sent, [...missing]);
    },
  });
}

function defaultsOf(schema: Schema, shapes: Shapes): Defaults {
  return remembered(known, schema, () =>
    Object.entries(schema.properties ?? {})
      .map(([name, each]) => [name, shapes.keyword(each, "default")] as const)
      .filter(([, fallback]) => fallback !== undefined),
  );
}
