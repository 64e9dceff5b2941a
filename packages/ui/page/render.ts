import { base64, latin1Bytes, utf8Bytes } from "@wirebin/core/text/bytes";
import { shellQuote } from "@wirebin/core/text/html";
import { indentJson } from "@wirebin/core/text/json-text";
import type { Captured } from "./api.ts";

/** More than this is left to the download. */
const MAX_TEXT = 200_000;
const MAX_HEX = 32_768;
const SET_BY_CURL = ["host", "content-length", "transfer-encoding", "connection", "expect"];

export type View = "JSON" | "Text" | "Hex";

export function targetOf({ path, query_string }: Captured): string {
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
export function viewsOf(request: Captured): View[] {
  return [
    ...("body_json" in request ? ["JSON" as const] : []),
    ...(request.body_text ? ["Text" as const] : []),
    "Hex",
  ];
}

export function renderBody(request: Captured, view: View): string {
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

/** A POSIX shell command that sends the request again. */
export function asCurl(request: Captured, origin: string): string {
  const { method, headers, body_text, body_base64 } = request;
  const words = [
    "curl -g --path-as-is",
    method === "HEAD" ? "-I" : `-X ${shellQuote(method)}`,
    shellQuote(origin + targetOf(request)),
  ];
  const options = [words.join(" ")];
  for (const [name, value] of Object.entries<string>(headers)) {
    if (!SET_BY_CURL.includes(name))
      options.push(`-H ${shellQuote(value === "" ? `${name};` : `${name}: ${value}`)}`);
  }
  // Without these, curl would add headers of its own.
  const defaults = ["accept", "user-agent", ...(request.body_bytes ? ["content-type"] : [])];
  options.push(...defaults.filter((name) => !(name in headers)).map((name) => `-H ${name}:`));
  if (!request.body_bytes) return options.join(" \\\n  ");
  if ((body_text ?? body_base64) === undefined) return `# The body was not kept.\n${options.join(" \\\n  ")}`;
  // A terminal would change a pasted CR or tab, and one argument may only be so long.
  const isPlain = body_text !== undefined && body_text.length < 30_000 && !/[\r\t]/.test(body_text);
  if (isPlain) return [...options, `--data-raw ${shellQuote(body_text)}`].join(" \\\n  ");
  return `printf %s ${body_base64 ?? base64(utf8Bytes(body_text ?? ""))} | base64 -d | ${[...options, "--data-binary @-"].join(" \\\n  ")}`;
}

/** The named values of a request, by section, with a row for each value of a repeated name. */
export function sectionsOf(request: Captured): [title: string, rows: [string, string][]][] {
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
