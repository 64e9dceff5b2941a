import {
  isObject,
  mapValid,
  type Run,
  remembered,
  type Schema,
  type Shapes,
  withMembers,
} from "@wirebin/input";

type Defaults = readonly (readonly [name: string, value: unknown, size: number])[];

/** The most characters of JSON that defaults may add to one value. Else `[{},{},…]` could grow a thousandfold. */
export const MAX_FILLED_SIZE = 1_000_000;

class TooLarge extends Error {}

const known = new WeakMap<Schema, Defaults>();

/**
 * Fills in missing properties, or gives undefined if they would be too many. Comes after validation, so that
 * a default never hides or causes an issue.
 */
export function fillDefaults(value: unknown, original: unknown, schema: Schema, run: Run): unknown {
  let total = 0;
  const fill = (sent: unknown, schemas: readonly Schema[]): unknown => {
    if (!isObject(sent)) return sent;
    const missing = new Map<string, unknown>();
    for (const each of schemas) {
      for (const [name, fallback, size] of defaultsOf(each, run.rules.shapes)) {
        if (Object.hasOwn(sent, name) || missing.has(name)) continue;
        missing.set(name, fallback);
        total += size;
      }
    }
    if (total > MAX_FILLED_SIZE) throw new TooLarge();
    return withMembers(sent, [...missing]);
  };
  try {
    return mapValid(value, original, schema, run, { keyword: "default", map: fill });
  } catch (error) {
    if (error instanceof TooLarge) return undefined;
    throw error;
  }
}

function defaultsOf(schema: Schema, shapes: Shapes): Defaults {
  return remembered(known, schema, () =>
    Object.entries(schema.properties ?? {})
      .map(([name, each]) => [name, shapes.keyword(each, "default")] as const)
      .filter(([, fallback]) => fallback !== undefined)
      .map(([name, fallback]) => [name, fallback, JSON.stringify({ [name]: fallback }).length]),
  );
}
