// Which captures a search asks for. The server's lists and `wirebin tail` go by the same rules.
import { type Static, Type } from "@sinclair/typebox";

export const SearchSchema = Type.Object({
  method: Type.Optional(
    Type.String({ minLength: 1, description: "Only requests with this method, in any case" }),
  ),
  path: Type.Optional(
    Type.String({
      description: "Only those with this sub_path or path, as sent; a final * stands for any rest",
    }),
  ),
  header: Type.Optional(
    Type.Array(Type.String({ pattern: "^[\\w!#$%&'*+.^`|~-]+(:|$)" }), {
      maxItems: 20,
      description: "Only those with this header: NAME, or NAME:VALUE. Repeat it to ask for several",
    }),
  ),
});

export type Search = Static<typeof SearchSchema>;

/** The parts of a capture that a search looks at. */
export interface Searched {
  readonly method: string;
  readonly path: string;
  /** Version 0.1.0 did not store it. */
  readonly sub_path?: string;
  readonly headers: Readonly<Record<string, string>>;
}

/** Whether a capture fits all of a search. */
export function fitsSearch(sent: Searched, { method, path, header = [] }: Search): boolean {
  return (
    (method === undefined || method.toUpperCase() === sent.method.toUpperCase()) &&
    (path === undefined || hasPath(sent, path)) &&
    header.every((wanted) => hasHeader(sent, wanted))
  );
}

function hasPath({ path, sub_path = path.replace(/^.*?\/b\/[^/]+/, "") }: Searched, wanted: string): boolean {
  return [sub_path, sub_path || "/", path].some((each) =>
    wanted.endsWith("*") ? each.startsWith(wanted.slice(0, -1)) : each === wanted,
  );
}

function hasHeader({ headers }: Searched, wanted: string): boolean {
  const colon = wanted.indexOf(":");
  const name = (colon === -1 ? wanted : wanted.slice(0, colon)).toLowerCase();
  return Object.hasOwn(headers, name) && (colon === -1 || headers[name] === wanted.slice(colon + 1).trim());
}
