import { append, type Dict, dict, MAX_DEPTH, valuesOf } from "@wirebin/core";
import { isObject, MAX_VALUES, Shown, tooDeep, valueCounter } from "./formats/data.ts";
import type { Schema, Shapes } from "./shapes.ts";

/** Named values as they were sent: text, or files in a form. */
export type Fields = Readonly<Dict<unknown>>;

/** One field of a form: a list from a repeated name or commas, an object from its members' names. */
export function gather(fields: Fields, name: string, schema: Schema, shapes: Shapes): unknown {
  const { types, properties, items } = shapes.of(schema);
  const sent = fields[name];
  if (types.includes("array")) {
    if (sent === undefined) return undefined;
    if (isFreeText(items, shapes)) return valuesOf(sent);
    const count = valueCounter();
    const values = valuesOf(sent).flatMap((each) => (typeof each === "string" ? split(each, count) : each));
    return values.length === 1 && types.some((type) => type !== "array" && type !== "null")
      ? values[0]
      : values;
  }
  if (!types.includes("object") || types.includes("string")) return sent;
  const members = [...properties.keys()]
    .filter((key) => fields[key] !== undefined)
    .map((key) => [key, fields[key]]);
  return sent ?? (members.length > 0 ? Object.fromEntries(members) : undefined);
}

function split(text: string, count: (items: number) => void): string[] {
  const words = text === "" ? [] : text.split(",", MAX_VALUES + 1);
  count(words.length);
  return words;
}

/** Whether a schema takes any text, so that a comma in it is no delimiter. */
export function isFreeText(schema: Schema, shapes: Shapes): boolean {
  const { types } = shapes.of(schema);
  const isConstrained = ["enum", "format"].some((keyword) => shapes.keyword(schema, keyword) !== undefined);
  return (types.length === 0 || types.includes("string")) && !isConstrained;
}

/** Reads `name[a][b]=1`, `name[a][]=1` and `name[a][0]=1`. */
export function fromBrackets(fields: Fields, name: string): unknown {
  const holder = dict<unknown>();
  for (const [key, value] of Object.entries(fields)) {
    if (!key.startsWith(`${name}[`) || !key.endsWith("]")) continue;
    const steps = [name, ...key.slice(name.length + 1, -1).split("][", MAX_DEPTH)];
    if (steps.length > MAX_DEPTH) throw tooDeep();
    const isList = steps.at(-1) === "" && steps.pop() === "";
    const last = steps.pop() as string;
    let parent = holder;
    for (const step of steps) {
      const next = isObject(parent[step]) ? parent[step] : dict<unknown>();
      // A value that is already there stays beside the new object, for the schema to refuse.
      if (next !== parent[step]) append(parent, step, next);
      parent = next;
    }
    if (isList) parent[last] ??= [];
    for (const each of valuesOf(value)) append(parent, last, each);
  }
  return withLists(holder[name]);
}

/** Turns each object whose keys are 0, 1, 2… into an array. */
function withLists(value: unknown): unknown {
  if (!isObject(value) || value instanceof Shown) return value;
  for (const key of Object.keys(value)) value[key] = withLists(value[key]);
  return Object.keys(value).every((key, index) => key === String(index)) ? Object.values(value) : value;
}
