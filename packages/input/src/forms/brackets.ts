import { append, type Dict, dict, MAX_DEPTH, valuesOf } from "@wirebin/core";
import { isObject, Shown, tooDeep, valueCounter } from "../formats/data.ts";
import { type Schema, typesOf } from "../schema/schema.ts";
import type { Shapes } from "../schema/shapes.ts";

/** Reads `name[a][b]=1`, `name[a][]=1` and `name[a][0]=1`, from values by the names that they were sent under. */
export function fromBrackets(
  fields: Iterable<readonly [string, unknown]>,
  name: string,
  schema: Schema,
  shapes: Shapes,
): unknown {
  const holder: Dict<unknown> = dict();
  const count = valueCounter();
  for (const [key, value] of fields) {
    if (!key.startsWith(`${name}[`) || !key.endsWith("]")) continue;
    const steps = [name, ...key.slice(name.length + 1, -1).split("][", MAX_DEPTH)];
    if (steps.length > MAX_DEPTH) throw tooDeep();
    const isList = steps.at(-1) === "" && steps.pop() === "";
    const last = steps.pop() as string;
    let parent = holder;
    for (const step of steps) {
      const next = isObject(parent[step]) ? parent[step] : dict<unknown>();
      // A value that is already there stays beside the new object, for the schema to refuse.
      if (next !== parent[step]) {
        count();
        append(parent, step, next);
      }
      parent = next;
    }
    if (isList) parent[last] ??= [];
    for (const each of valuesOf(value)) append(parent, last, each);
  }
  return withLists(holder[name], [schema], shapes);
}

/** Turns each object whose keys are 0, 1, 2… into an array, unless its schemas want an object and no array. */
function withLists(value: unknown, schemas: readonly Schema[], shapes: Shapes): unknown {
  if (!isObject(value) || value instanceof Shown) return value;
  const all = shapes.withBranches(schemas);
  const types = all.flatMap(typesOf);
  const isMap =
    types.includes("object") || all.some((each) => each.additionalProperties ?? each.patternProperties);
  const keys = Object.keys(value);
  const isList = (types.includes("array") || !isMap) && keys.every((key, index) => key === String(index));
  for (const key of keys)
    value[key] = withLists(value[key], shapes.forMemberOfAny(all, isList ? Number(key) : key), shapes);
  return isList ? Object.values(value) : value;
}
