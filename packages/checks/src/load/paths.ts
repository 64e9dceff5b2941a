import { isObject } from "@wirebin/input";
import type { Node } from "./node.ts";
import { type Fields, readFields, type Sources } from "./structure.ts";

/** The fields of a document that hold paths. AutoRest's extension is for those with a query. */
export const PATH_FIELDS: readonly string[] = ["paths", "x-ms-paths"];
const METHODS = ["get", "put", "post", "delete", "options", "head", "patch", "trace", "query"];

/** The Path Item objects in one of `PATH_FIELDS`, by their keys. */
export function readPaths(root: Node, field: string, sources: Sources): [string, Node][] {
  const paths = readFields(`"${field}"`, root.at(field), sources).entries();
  return paths.filter(([key]) => !key.startsWith("x-"));
}

/** The Path Item objects of the webhooks, by their names. */
export function readWebhooks(root: Node, sources: Sources): [string, Node][] {
  // An extension has no fixed shape, so only what looks like a path item is taken for one.
  const extension = root.at("x-webhooks");
  const extra = isObject(extension.value) ? readFields('"x-webhooks"', extension, sources).entries() : [];
  const webhooks = readFields('"webhooks"', root.at("webhooks"), sources).entries();
  return [...new Map([...extra.filter(([, { value }]) => isObject(value)), ...webhooks])];
}

/** The fields of a path item that are operations. A method in capitals is taken too. */
export function methodFields(item: Fields, { notices }: Sources): [string, Node][] {
  const fields = item.entries().filter(([name]) => METHODS.includes(name.toLowerCase()));
  for (const [name, node] of fields)
    if (!METHODS.includes(name)) notices.note(`"${name}" was read as "${name.toLowerCase()}"`, node);
  return fields;
}

/**
 * Splits the key of a path item before a `?` or `#`. OpenAPI allows one operation for a method and a path,
 * so authors add such a suffix to have more.
 */
export function splitPathKey(key: string): { template: string; suffix: string } {
  const start = key.replace(/\{[^?#{}][^{}]*\}/g, (name) => "_".repeat(name.length)).search(/\{?[?#]|$/);
  return { template: key.slice(0, start), suffix: key.slice(start) };
}
