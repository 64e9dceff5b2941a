// What several schemas that apply to one value demand together: its types, its properties and the choices left open.
import { DISCRIMINATOR, type Schema, typesOf } from "@wirebin/input";

/** By the keywords that only make sense for it: the type that a schema means, though it names none. */
const IMPLIED_TYPES: readonly [type: string, keywords: readonly string[]][] = [
  ["object", ["required", "additionalProperties", "patternProperties", "minProperties"]],
  ["array", ["items", "prefixItems", "contains", "minItems"]],
  ["number", ["minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum", "multipleOf"]],
];

/** Those that are required outright, and those that they require in turn. */
export function requiredNames(all: readonly Schema[]): Set<string> {
  const names = new Set(all.flatMap((schema) => schema.required ?? []));
  const dependents = all.flatMap((schema) =>
    [schema.dependentRequired, schema.dependencies].flatMap((each) => Object.entries(Object(each))),
  );
  for (const name of names)
    for (const [cause, others] of dependents)
      if (cause === name && Array.isArray(others)) for (const other of others) names.add(other);
  return names;
}

/** The first choice that is still open. Each option is the schemas that it adds. */
export function choiceAmong(
  all: readonly Schema[],
  decided: ReadonlySet<unknown>,
): { key: unknown; options: Schema[][] } | undefined {
  for (const schema of all) {
    const list = [schema.oneOf, schema.anyOf].find((each) => each && !decided.has(each));
    if (list) return { key: list, options: list.flatMap((alternative) => tagged(alternative, schema)) };
    if (typeof schema.if !== "object" || decided.has(schema.if)) continue;
    const branch = (...schemas: unknown[]): Schema[] =>
      schemas.filter((each) => typeof each === "object") as Schema[];
    return {
      key: schema.if,
      options: [branch(schema.if, schema.then), branch({ not: schema.if }, schema.else)],
    };
  }
  return undefined;
}

/** An alternative with each tag that names it, which a client goes by, and then without one. */
function tagged(alternative: Schema, { [DISCRIMINATOR]: discriminator }: Schema): Schema[][] {
  const tags = [...(discriminator?.named ?? [])]
    .filter(([, named]) => named === alternative)
    .map(([tag]) => tag);
  const property = discriminator?.property ?? "";
  return [
    ...tags.map((tag) => [alternative, { required: [property], properties: { [property]: { const: tag } } }]),
    [alternative],
  ];
}

/** The types that all the schemas allow. */
export function typesFor(all: readonly Schema[]): string[] {
  const named = all.filter(({ type }) => type !== undefined).map(typesOf);
  const allows = (types: readonly string[], type: string): boolean =>
    types.includes(type) || (type === "integer" && types.includes("number"));
  if (named.length > 0) {
    const shared = [...new Set(named.flat())].filter((type) => named.every((types) => allows(types, type)));
    return shared.length > 0 ? shared : (named[0] ?? []);
  }
  const implied = IMPLIED_TYPES.filter(([, keywords]) =>
    all.some((schema) => keywords.some((keyword) => keyword in schema)),
  ).map(([type]) => type);
  return [...new Set([...all.flatMap(typesOf), ...implied, "string", "integer", "object", "null"])];
}
