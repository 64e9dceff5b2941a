// A request as a person reads it on a terminal. Every part comes from a stranger, so each line is
// escaped and cut before it is coloured.
import type { Verify } from "../schemas/signatures.ts";
import { escapeControls } from "../text/controls.ts";
import { jsonView } from "../text/json-scan.ts";
import { indentJson } from "../text/json-text.ts";
import type { Echo } from "./schema.ts";

const MAX_LINE_LENGTH = 500;
const MAX_SECTION_LINES = 60;
/** So that one long part of a form leaves room for the others. */
const MAX_PART_LINES = 20;
/** A longer body is not indented, since most of it would be cut anyway. */
const MAX_INDENTED_LENGTH = 100_000;

const STYLES = { plain: 0, bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 } as const;
type Line = readonly [style: keyof typeof STYLES, text: string];

/** An echo, with what a capture adds to it. */
export interface ShownRequest extends Omit<Echo, "body_json"> {
  readonly id?: number;
  readonly header_lines?: readonly (readonly [string, string])[];
  readonly reply_status?: number | null;
  readonly signature?: { scheme: Verify["scheme"]; valid?: boolean | null; cause?: string; message?: string };
  readonly check?: { valid?: boolean | null; issues?: readonly { path?: string; message: string }[] };
}

/** Several lines, the last one ended. What is left out is counted. */
export function readableRequest(request: ShownRequest, hasColor: boolean): string {
  const { id, method, timestamp, client_ip, reply_status } = request;
  const heading: Line[] = [
    ["bold", `${id === undefined ? "" : `#${id} `}${method} ${targetOf(request)}`],
    ["dim", `  ${timestamp} from ${client_ip}${reply_status ? `, answered ${reply_status}` : ""}`],
  ];
  return render(heading, hasColor) + readableDetails(request, hasColor);
}

/** The headers, verdicts and body, for below a heading that has the method, target, time and address. */
export function readableDetails(request: ShownRequest, hasColor: boolean): string {
  const headers = request.header_lines ?? Object.entries<string>(request.headers);
  const lines: Line[] = [
    ...section(headers.map(([name, value]) => ["cyan", `${name}: ${value}`])),
    ...section(verdictLines(request)),
    ...section((request.warnings ?? []).map(({ message }) => ["yellow", `warning: ${message}`])),
    ...section(bodyLines(request)),
  ];
  return render(lines, hasColor);
}

/** The path and the query, escaped and cut, for a heading of the caller's own. */
export function readableTarget(request: ShownRequest): string {
  return printable(targetOf(request));
}

function targetOf({ path, query_string: query }: ShownRequest): string {
  return query ? `${path}?${query}` : path;
}

function verdictLines({ signature, check }: ShownRequest): Line[] {
  const lines: Line[] = [];
  if (signature) lines.push(verdict(`${signature.scheme} signature`, signature.valid, signature.message));
  if (check) lines.push(verdict("check", check.valid));
  for (const { path, message } of check?.issues ?? []) lines.push(["red", `  ${path ?? ""} ${message}`]);
  return lines;
}

function verdict(subject: string, isValid: boolean | null | undefined, message?: string): Line {
  const detail = message ? `. ${message}` : "";
  if (typeof isValid !== "boolean") return ["dim", `${subject}: not verified${detail}`];
  return isValid ? ["green", `${subject}: valid${detail}`] : ["red", `${subject}: invalid${detail}`];
}

function bodyLines(request: ShownRequest): Line[] {
  const { body_bytes, body_decoded, body_text, headers } = request;
  if (!body_bytes) return [];
  const { "content-type": type = "" }: Partial<Record<string, string>> = headers;
  const parts = /^multipart\//i.test(type) ? partLines(request) : [];
  if (parts.length > 0) return [["dim", `(${body_bytes} bytes, multipart)`], ...parts];
  const text = body_decoded ?? body_text;
  if (text === undefined) return [["dim", `(${body_bytes} bytes, not shown as text)`]];
  return [["dim", `(${body_bytes} bytes)`], ...textLines(text)];
}

/** A form's fields, and then its files. A value of several lines stands below its name. */
function partLines({ form = {}, files = [] }: ShownRequest): Line[] {
  const fields = Object.entries<string | string[]>(form).flatMap(([name, values]) =>
    [values].flat().flatMap((value): Line[] => {
      const lines = textLines(value);
      if (lines.length === 1) return [["plain", `${name}: ${value}`]];
      return [["plain", `${name}:`], ...section(lines, MAX_PART_LINES)];
    }),
  );
  const uploads = files.flatMap(({ field, filename, content_type, size, content_text }): Line[] => {
    const facts = [
      filename === null ? "file" : `file ${JSON.stringify(filename)}`,
      content_type,
      `${size} bytes`,
    ];
    const content = content_text ? section(textLines(content_text), MAX_PART_LINES) : [];
    return [["plain", `${field}: (${facts.filter(Boolean).join(", ")})`], ...content];
  });
  return [...fields, ...uploads];
}

function textLines(text: string): Line[] {
  return indented(text)
    .split(/\r?\n/)
    .map((line) => ["plain", line]);
}

/** JSON is indented as text, so that its numbers keep their digits. */
function indented(text: string): string {
  if (text.length > MAX_INDENTED_LENGTH) return text;
  try {
    return indentJson(jsonView(text).text).trimEnd();
  } catch {
    return text;
  }
}

/** Indented, so that no line of a request can pass for the start of another. */
function section(lines: readonly Line[], limit = MAX_SECTION_LINES): Line[] {
  const shown = lines.slice(0, limit).map(([style, text]): Line => [style, `  ${text}`]);
  const rest = lines.length - shown.length;
  return rest > 0 ? [...shown, ["dim", `  … ${rest} more lines`]] : shown;
}

function render(lines: readonly Line[], hasColor: boolean): string {
  const painted = lines.map(([style, text]) =>
    hasColor && style !== "plain" ? `\x1b[${STYLES[style]}m${printable(text)}\x1b[0m` : printable(text),
  );
  return painted.map((line) => `${line}\n`).join("");
}

function printable(text: string): string {
  const rest = text.length - MAX_LINE_LENGTH;
  return escapeControls(
    rest > 0 ? `${text.slice(0, MAX_LINE_LENGTH).toWellFormed()}… ${rest} more characters` : text,
  );
}
