import { Clone } from "@sinclair/typebox/value";
import { isPlainObject, itemSchemas, type Run, rewriter, type Schema, withMembers } from "@wirebin/input";

/**
 * Fills in defaults as TypeBox defines them: a default may be a function, an object's default lies
 * under the members that were sent, and a default has the defaults of its own members filled in.
 */
export function withDefaults(root: unknown, rootSchema: Schema, run: Run): unknown {
  const { shapes } = run.rules;
  if (!shapes.reaches(rootSchema, "default")) return root;
  const rewrite = rewriter(run, {
    concerns: (schema) => shapes.reaches(schema, "default"),
    step(sent, schema) {
      const value = sent === undefined ? defaultOf(schema) : sent;
      if (Array.isArray(value)) return withMissingItems(value, schema);
      if (!isPlainObject(value)) return value;
      const underneath = sent === undefined ? undefined : defaultOf(schema);
      const merged = withMissing(value, Object.entries(isPlainObject(underneath) ? underneath : {}));
      const missing = Object.entries(schema.properties ?? {}).filter(([name]) => isMissing(merged, name));
      return withMissing(
        merged,
        missing.map(([name, each]) => [name, rewrite(undefined, each)]),
      );
    },
    ifNoneFits: (value) => value,
  });

  function withMissingItems(items: unknown[], schema: Schema): unknown[] {
    const added = itemSchemas(schema)
      .first.slice(items.length)
      .map((each) => rewrite(undefined, each));
    return added.length > 0 && !added.includes(undefined) ? [...items, ...added] : items;
  }

  return rewrite(root, rootSchema);
}

function defaultOf(schema: Schema): unknown {
  return typeof schema.default === "function" ? schema.default() : Clone(schema.default);
}

function isMissing(object: Record<string, unknown>, name: string): boolean {
  return !Object.hasOwn(object, name) || object[name] === undefined;
}

function withMissing(object: Record<string, unknown>, members: [string, unknown][]): Record<string, unknown> {
  return withMembers(
    object,
    members.filter(([name, value]) => value !== undefined && isMissing(object, name)),
  );
}
