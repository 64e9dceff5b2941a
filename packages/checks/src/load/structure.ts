// Reads the objects and lists of an OpenAPI document without failing on a flawed one. Files that are written
// for a bundler have `$ref` in any place, so it is followed in any place.
import { isObject } from "@wirebin/input";
import type { Documents } from "./documents.ts";
import { ContractError } from "./errors.ts";
import { Node } from "./node.ts";
import type { Notices } from "./notices.ts";

export interface Sources {
  readonly documents: Documents;
  readonly notices: Notices;
}

/** The fields of an object. Each knows its own place, since they may come from several files. */
export interface Fields extends Pick<Node, "at" | "entries"> {
  /** False if a flaw hides some of them. */
  readonly isWhole: boolean;
}

/** An object of which nothing is known. */
export const UNREADABLE: Fields = {
  at: () => new Node(undefined, "", ""),
  entries: () => [],
  isWhole: false,
};

export interface List {
  readonly items: readonly Node[];
  /** False if a flaw hides some of them. */
  readonly isWhole: boolean;
}

/**
 * The fields of an object and of what its `$ref` points at; its own come first. A missing object has none.
 * `what` names the object in notices.
 */
export function readFields(what: string, node: Node, sources: Sources, isRefInSpec = false): Fields {
  const { documents, notices } = sources;
  const fields = new Map<string, Node>();
  const collect = (link: Node): void => {
    for (const [name, field] of link.entries())
      if (name !== "$ref" && !fields.has(name)) fields.set(name, field);
  };
  const isWhole = notices.tolerate(what, () => {
    collect(node);
    // This refuses a circle, so the loop ends.
    documents.follow(node);
    for (let link = node; isReference(link); collect(link)) link = documents.resolve(link.at("$ref"));
    if (isReference(node) && !isRefInSpec) noteReference(what, node, sources);
    return true;
  });
  return {
    at: (name) => fields.get(String(name)) ?? node.at(name),
    entries: () => [...fields],
    isWhole: isWhole ?? false,
  };
}

/** The items of a list, or of the one that its `$ref` points at. A missing list has none. */
export function readList(what: string, node: Node, sources: Sources): List {
  const items = sources.notices.tolerate(what, () => sources.documents.follow(node).items());
  if (items && isReference(node)) noteReference(what, node, sources);
  return { items: items ?? [], isWhole: items !== undefined };
}

/** The Parameter objects of a `parameters` list, each with its `$ref` followed. One may point at a list of them. */
export function readParameterList(node: Node, sources: Sources): List {
  const { documents, notices } = sources;
  const follow = (item: Node): Node | undefined =>
    notices.tolerate("a parameter", () => documents.follow(item));
  const list = readList("a list of parameters", node, sources);
  const found = list.items.flatMap((item) => {
    const target = follow(item);
    if (target === item || !Array.isArray(target?.value)) return target;
    noteReference("several parameters", item, sources);
    return target.items().map(follow);
  });
  const items = found.filter((each) => each !== undefined);
  return { items, isWhole: list.isWhole && items.length === found.length };
}

/** A switch of an object. One that is not true or false is announced, and counts as missing. */
export function readFlag(owner: Pick<Node, "at">, name: string, { notices }: Sources): boolean | undefined {
  return notices.tolerate(`field "${name}"`, () => owner.at(name).flag());
}

/** The node, if it is an object. */
export function expectObject(node: Node): Node {
  if (!isObject(node.value)) throw new ContractError(node, "expected an object");
  return node;
}

export function isReference(node: Node): boolean {
  return node.at("$ref").value !== undefined;
}

export function noteReference(what: string, node: Node, { notices }: Pick<Sources, "notices">): void {
  notices.note(`a $ref in place of ${what} is outside the spec, but was followed`, node);
}
