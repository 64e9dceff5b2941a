import type { Linker } from "../schema/linker.ts";
import type { Documents } from "./documents.ts";
import type { Node } from "./node.ts";
import type { Notices } from "./notices.ts";

export interface Loading {
  readonly documents: Documents;
  readonly linker: Linker;
  readonly notices: Notices;
  readonly secrets: ReadonlyMap<string, string>;
}

/** Announces each field of the node that is not among `fields`. */
export function known<Owner extends Pick<Node, "entries">>(
  node: Owner,
  fields: readonly string[],
  notices: Notices,
): Owner {
  for (const [name, field] of node.entries()) {
    const isForeign = name.startsWith("x-") && !name.startsWith("x-wirebin");
    if (!isForeign && !fields.includes(name)) notices.add(`field "${name}"`, field);
  }
  return node;
}
