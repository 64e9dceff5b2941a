// A schema may refer to itself by way of a property or an item, since each round takes a smaller value.
// One that comes back to itself for the same value would never end, so no such circle may remain.
import {
  alternativesOf,
  closure,
  conditionalsOf,
  DISCRIMINATOR,
  INHERITED_DISCRIMINATOR,
  isObject,
  type Schema,
  type Shapes,
} from "@wirebin/input";

/** The schemas written within this one that apply to the same value. */
export function inPlace(schema: Schema): Schema[] {
  return [
    ...(schema.allOf ?? []),
    ...choicesOf(schema),
    ...conditionalsOf(schema),
    ...[schema.not, schema.if].filter(isObject),
  ];
}

/** A schema's alternatives, and those that only its discriminator names. */
function choicesOf(schema: Schema): Schema[] {
  const { named = [], fallback } = schema[DISCRIMINATOR] ?? {};
  return [...new Set([...alternativesOf(schema), ...named.values(), ...(fallback ? [fallback] : [])])];
}

function successors(schema: Schema, shapes: Shapes): Schema[] {
  return [...new Set([...shapes.parts(schema), ...inPlace(schema)])];
}

/**
 * Ends the usual circle, in which a parent chooses among its children and each child extends the parent.
 * The children get a copy of the parent without that choice, which `define` enters under a new name.
 */
export function extendWithoutChoice(id: string, shapes: Shapes, define: (copy: Schema) => string): void {
  const parent = shapes.definitions.get(id) as Schema;
  for (const chooser of closure([parent], inPlace)) {
    const reached = closure(choicesOf(chooser), (each) => (each === parent ? [] : successors(each, shapes)));
    // An alternative that is the parent itself extends nothing. It has a meaning only for a discriminator.
    const alternatives = new Set(chooser[DISCRIMINATOR] ? [] : [chooser, ...reached].flatMap(alternativesOf));
    const extending = reached.filter((each) => each.$ref === id && !alternatives.has(each));
    if (extending.length === 0) continue;
    const base = define(withoutChoice(parent, chooser));
    for (const each of extending) each.$ref = base;
  }
}

function withoutChoice(schema: Schema, chooser: Schema): Schema {
  if (schema === chooser) {
    const { oneOf: _oneOf, anyOf: _anyOf, [DISCRIMINATOR]: discriminator, ...rest } = schema;
    return discriminator ? { ...rest, [INHERITED_DISCRIMINATOR]: discriminator } : rest;
  }
  if (!closure([schema], inPlace).includes(chooser)) return schema;
  const copy = { ...schema };
  for (const keyword of ["allOf", "anyOf", "oneOf"] as const)
    if (schema[keyword]) copy[keyword] = schema[keyword].map((each) => withoutChoice(each, chooser));
  return copy;
}

/** The schemas whose `$ref` closes a circle among these definitions. Without those references there is none. */
export function closingReferences(definitions: readonly Schema[], shapes: Shapes): Set<Schema> {
  const closing = new Set<Schema>();
  const unvisited = new Set(definitions);
  // A depth-first search with a stack of its own, since a chain may be thousands of schemas long.
  const stack: { definition: Schema; references: Schema[] }[] = [];
  const open = new Set<Schema>();
  const enter = (definition: Schema): void => {
    if (!unvisited.delete(definition)) return;
    open.add(definition);
    stack.push({ definition, references: closure([definition], inPlace).filter(({ $ref }) => $ref) });
  };
  for (const start of definitions) {
    enter(start);
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const reference = top.references.pop();
      const target = shapes.definitions.get(reference?.$ref ?? "");
      if (!reference || !target) {
        stack.pop();
        open.delete(top.definition);
      } else if (open.has(target)) closing.add(reference);
      else enter(target);
    }
  }
  return closing;
}
