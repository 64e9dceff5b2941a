import { type Dict, dict } from "../text/dict.ts";

export interface MediaType {
  /** Lower case, without parameters; empty if there was no header. */
  readonly type: string;
  readonly parameters: Readonly<Dict<string>>;
}

const PARAMETER = /;\s*([^=;\s]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^;]*))/g;

/** Splits a `Content-Type`, or any header of that form, such as `Content-Disposition`. */
export function parseMediaType(header = ""): MediaType {
  const parameters = dict<string>();
  const end = header.indexOf(";");
  if (end === -1) return { type: header.trim().toLowerCase(), parameters };
  for (const [, name = "", quoted, bare = ""] of header.matchAll(PARAMETER)) {
    // Other backslashes stay, since few senders escape them.
    parameters[name.toLowerCase()] ??= quoted?.replace(/\\(["\\])/g, "$1") ?? bare.trim();
  }
  return { type: header.slice(0, end).trim().toLowerCase(), parameters };
}

/** Whether a media type is JSON, by name or by its `+json` suffix. */
export function isJsonType(type: string): boolean {
  return type === "application/json" || type.endsWith("+json") || type === "text/json";
}

/** Whether a media type is one of the two that HTML forms use. */
export function isFormType(type: string): boolean {
  return type === "application/x-www-form-urlencoded" || type === "multipart/form-data";
}
