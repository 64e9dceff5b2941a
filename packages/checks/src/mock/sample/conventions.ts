// Properties whose names mean something to clients, so that just any value of the right type would mislead them.
import type { Schema, Shapes } from "@wirebin/input";

const NEXT_PAGE = /^(@odata\.)?next_?(page_?)?(page|token|cursor|link|url|marker)?$/i;
const HAS_MORE = /^has_?(more|next)(_?pages?)?$/i;

/** Whether a property leads to another page. It is best left out, so that paging ends. */
export function isNextPage(name: string): boolean {
  return NEXT_PAGE.test(name);
}

/** The values to try first for a property with these schemas. */
export function conventionalValues(name: string, schemas: readonly Schema[], shapes: Shapes): unknown[] {
  const is = (type: string): boolean => schemas.some((schema) => shapes.of(schema).types.includes(type));
  if (isNextPage(name)) return [null, ""];
  if (HAS_MORE.test(name) && is("boolean")) return [false];
  // A chat client takes only the assistant's message for a reply.
  if (name === "role" && schemas.some((schema) => shapes.keyword(schema, "enum"))) return ["assistant"];
  // A client puts a stream's item at its index, and then reads the first.
  return name === "index" && is("integer") ? [0] : [];
}
