import type { Schema } from "@wirebin/input";
import type { Documents, Node } from "../load/documents.ts";
import { ContractError } from "../load/errors.ts";

/** Which value of a property selects which alternative. */
export interface Discriminator {
  readonly property: string;
  readonly choices: ReadonlyMap<string, Schema>;
  /** From `defaultMapping`. */
  readonly fallback: Schema | undefined;
}

export function chosenBy(
  { property, choices, fallback }: Discriminator,
  value: Record<string, unknown>,
): Schema | undefined {
  const tag = value[property];
  return (
    (Object.hasOwn(value, property) && typeof tag !== "object" ? choices.get(String(tag)) : undefined) ??
    fallback
  );
}

export function nameOf({ pointer, file }: Node): string {
  return (pointer || file.replace(/\.\w+$/, "")).replace(/.*\//, "");
}

function namedSchemas(near: Node, documents: Documents): Node {
  return documents.root(near.file).at("components").at("schemas");
}

/** Like `resolve`, for references that no rule depends on: a broken one does not stop start-up. */
function find(reference: Node, documents: Documents): Node | undefined {
  try {
    return documents.resolve(reference);
  } catch (error) {
    if (error instanceof ContractError) return undefined;
    throw error;
  }
}

/** What an entry of a mapping means: a schema's name, or a reference. */
export function mapped(entry: Node, documents: Documents): Node | undefined {
  const named = namedSchemas(entry, documents).at(entry.text());
  return named.value === undefined ? find(entry, documents) : named;
}

/** The schemas that extend a parent through `allOf`, at any remove: named ones, and those that it maps to. */
export function subtypesOf(parent: Node, documents: Documents): Node[] {
  const inherits = (node: Node, seen: unknown[]): boolean =>
    !seen.includes(node.value) &&
    node
      .at("allOf")
      .items()
      .some((part) => {
        const target = part.at("$ref").value === undefined ? part : find(part.at("$ref"), documents);
        return target && (target.value === parent.value || inherits(target, [...seen, node.value]));
      });
  return [
    ...namedSchemas(parent, documents)
      .entries()
      .map(([, each]) => each),
    ...parent
      .at("discriminator")
      .at("mapping")
      .entries()
      .flatMap(([, each]) => mapped(each, documents) ?? []),
  ].filter((each) => inherits(each, []));
}
