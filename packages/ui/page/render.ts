import type { Echo, Outcome } from "@wirebin/core";
import { latin1Bytes, utf8Bytes } from "@wirebin/core/text/bytes";
import { indentJson } from "@wirebin/core/text/json-text";

/** More than this is left to the download. */
const MAX_TEXT = 200_000;
const MAX_HEX = 32_768;

export type Row = [name: string, value: string];

/** What the page reads of a capture. `source` is its JSON as the server sent it. */
export type Shown = Echo &
  Partial<Outcome> & { readonly source: string; readonly version?: string; readonly header_lines?: Row[] };

export type View = "JSON" | "Text" | "Hex";

export function targetOf({ path, query_string }: Shown): string {
  return query_string ? `${path}?${query_string}` : path;
}

export function sizeOf(bytes: number | null): string {
  if (bytes === null) return "hidden";
  return bytes < 1000
    ? `${bytes} B`
    : bytes < 1e6
      ? `${(bytes / 1e3).toFixed(1)} kB`
      : `${(bytes / 1e6).toFixed(1)} MB`;
}

/** The bytes of a body or a file, which the echo gives as one of two keys. */
export function bytesOf(text: string | undefined, encoded: string | undefined): Uint8Array {
  return encoded === undefined ? utf8Bytes(text ?? "") : latin1Bytes(atob(encoded));
}

/** The ways in which a body can be shown, best first. */
export function viewsOf(request: Shown): View[] {
  return [
    ...("body_json" in request ? ["JSON" as const] : []),
    ...(request.body_text ? ["Text" as const] : []),
    "Hex",
  ];
}

export function renderBody(request: Shown, view: View): string {
  const more = "\n… download the body for the rest";
  if (view !== "Hex") {
    const text =
      view === "JSON" ? indentJson(memberText(request.source, "body_json")) : (request.body_text ?? "");
    return text.length > MAX_TEXT ? text.slice(0, MAX_TEXT) + more : text;
  }
  const bytes = bytesOf(request.body_text?.slice(0, MAX_HEX + 1), request.body_base64?.slice(0, 2 * MAX_HEX));
  const rows: string[] = [];
  for (let at = 0; at < Math.min(bytes.length, MAX_HEX); at += 16) {
    const row = [...bytes.subarray(at, at + 16)];
    const digits = row.map((byte) => byte.toString(16).padStart(2, "0")).join(" ");
    const letters = row
      .map((byte) => (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : "."))
      .join("");
    rows.push(`${at.toString(16).padStart(6, "0")}  ${digits.padEnd(47)}  ${letters}`);
  }
  return rows.join("\n") + (bytes.length > MAX_HEX ? more : "");
}

/** The text of a top-level member of compact JSON. Parsing it would round its numbers. */
function memberText(source: string, name: string): string {
  const key = `"${name}":`;
  let [depth, start] = [0, -1];
  for (let at = 0; at < source.length; at++) {
    const character = source[at];
    if (character === '"') {
      if (depth === 1 && source.startsWith(key, at)) start = at + key.length;
      for (at++; source[at] !== '"'; at++) if (source[at] === "\\") at++;
    } else if (start !== -1 && depth === 1 && (character === "," || character === "}"))
      return source.slice(start, at);
    else if (character === "{" || character === "[") depth++;
    else if (character === "}" || character === "]") depth--;
  }
  return "";
}

/** Why there is no body to show, if the request had one or may have had. */
export function missingBody({ body_bytes, body_text, body_base64 }: Shown): string | undefined {
  if (body_bytes === null) return "The runtime hid the body.";
  return body_bytes > 0 && (body_text ?? body_base64) === undefined ? "The body was not kept." : undefined;
}

/** The header lines in their order and case where the capture has them, and else the merged headers. */
export function headersOf({ header_lines, headers }: Shown): Row[] {
  return header_lines ?? Object.entries<string>(headers);
}

/** The named values of a request, by section, with a row for each value of a repeated name. */
export function sectionsOf(request: Shown): [title: string, rows: [string, string][]][] {
  const rows = (values: object = {}): [string, string][] =>
    Object.entries(values).flatMap(([name, all]) =>
      [all].flat().map((value): [string, string] => [name, String(value)]),
    );
  return [
    ["Query", rows(request.query)],
    ["Headers", rows(request.headers)],
    ["Cookies", rows(request.cookies)],
    ["Form", rows(request.form)],
  ];
}
