// Which views suit a body, and the text of each. Nothing here parses a number, so none is rounded.
import { indentJson } from "@wirebin/core/text/json-text";
import { bytesOf, memberText, rowsOf, type Shown } from "./render.ts";

export type View = "Form" | "JSON" | "Lines" | "XML" | "Image" | "Decoded" | "Text" | "Hex";

const MAX_XML_INDENT = 40;
/** A comment, CDATA, an instruction, a tag or text. Each may run to the end, so none is scanned twice. */
const XML_TOKEN =
  /<!--.*?(?:-->|$)|<!\[CDATA\[.*?(?:\]\]>|$)|<\?.*?(?:\?>|$)|<(?:"[^"]*"?|'[^']*'?|[^>"']+){0,5000}>?|[^<]+/gs;
/** Raster formats only: SVG and HTML can carry scripts. */
const IMAGE_SIGNATURES = {
  "image/png": /^\x89PNG\r\n/,
  "image/jpeg": /^\xff\xd8\xff/,
  "image/gif": /^GIF8[79]a/,
  "image/webp": /^RIFF.{4}WEBP/s,
  "image/avif": /^.{4}ftypavif/s,
  "image/bmp": /^BM.{4}\0{4}/s,
};

/** The type of a raster image, by its first bytes and not by what the sender called it. */
export function imageType(base64: string | undefined): string | undefined {
  const start = atob(base64?.slice(0, 16) ?? "");
  return Object.entries(IMAGE_SIGNATURES).find(([, signature]) => signature.test(start))?.[0];
}

/** The ways in which a body can be shown, best first. */
export function viewsOf(request: Shown): [View, ...View[]] {
  const text = request.body_decoded ?? request.body_text ?? "";
  const { "content-type": type = "" }: Partial<Record<string, string>> = request.headers;
  const isJson = "body_json" in request;
  const suits: [View, unknown][] = [
    ["JSON", isJson],
    ["Form", request.form ?? request.files],
    ["Lines", text && (/ndjson|jsonl|json-?seq/i.test(type) || (!isJson && /^\{.*\}\r?\n\{/.test(text)))],
    ["XML", /^\s*</.test(text) && (/xml/i.test(type) || text.startsWith("<?xml"))],
    ["Image", imageType(request.body_base64)],
    ["Decoded", request.body_decoded],
    ["Text", request.body_text],
  ];
  const [best = "Hex", ...others] = [
    ...suits.filter(([, fits]) => fits).map(([view]) => view),
    "Hex" as const,
  ];
  return [best, ...others];
}

/** The best view in which a pattern can be seen to match. */
export function viewWithMatch(request: Shown, pattern: RegExp): View | undefined {
  const { form, files = [], body_decoded, body_text } = request;
  const textOf = (view: View): string => {
    if (view === "Image" || view === "Hex") return "";
    if (view === "JSON") return memberText(request.source, "body_json");
    if (view === "Form")
      return [...rowsOf(form), ...files.map((file) => [file.field, file.filename])].flat().join("\n");
    return (view === "Text" ? body_text : (body_decoded ?? body_text)) ?? "";
  };
  return viewsOf(request).find((view) => pattern.test(textOf(view)));
}

/** The lines of a view. A hex dump, which stands in for an image too, covers the first `hexBytes`. */
export function linesOf(request: Shown, view: View, hexBytes: number): string[] {
  const text = request.body_decoded ?? request.body_text ?? "";
  switch (view) {
    case "JSON":
      return indentJson(memberText(request.source, "body_json")).split("\n");
    case "XML":
      return indentXml(text);
    case "Lines":
      return text.replace(/\r?\n$/, "").split(/\r?\n/);
    case "Decoded":
      return text.split("\n");
    case "Text":
      return (request.body_text ?? "").split("\n");
    case "Form":
      return formLines(request);
    default: {
      const bytes = bytesOf(
        request.body_text?.slice(0, hexBytes + 1),
        request.body_base64?.slice(0, 4 * hexBytes),
      );
      return hexLines(bytes.subarray(0, hexBytes));
    }
  }
}

function formLines({ form = {}, files = [] }: Shown): string[] {
  const fields = Object.entries(form).flatMap(([name, all]) =>
    [all].flat().map((value) => `${name}: ${value}`),
  );
  const uploads = files.map(
    (file) =>
      `${file.field}: ${file.filename} (${file.content_type}, ${file.size} bytes)\n${file.content_text ?? file.content_base64 ?? ""}`,
  );
  return [...fields, ...uploads].join("\n").split("\n");
}

function hexLines(bytes: Uint8Array): string[] {
  const lines: string[] = [];
  for (let at = 0; at < bytes.length; at += 16) {
    const row = [...bytes.subarray(at, at + 16)];
    const digits = row.map((byte) => byte.toString(16).padStart(2, "0")).join(" ");
    const letters = row
      .map((byte) => (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : "."))
      .join("");
    lines.push(`${at.toString(16).padStart(6, "0")}  ${digits.padEnd(47)}  ${letters}`);
  }
  return lines;
}

/** Changes only the blanks between tags, and takes malformed XML too. `DOMParser` is barred by Trusted Types. */
export function indentXml(xml: string): string[] {
  const tokens = xml.match(XML_TOKEN) ?? [];
  const isText = (token = "<"): boolean => !token.startsWith("<") || token.startsWith("<![CDATA[");
  const lines: string[] = [];
  let depth = 0;
  for (let at = 0; at < tokens.length; at++) {
    let line = tokens[at] ?? "";
    if (line.trim() === "") continue;
    if (line.startsWith("</")) depth = Math.max(0, depth - 1);
    const indent = "  ".repeat(Math.min(depth, MAX_XML_INDENT));
    if (/^<[^/!?]/.test(line) && !line.endsWith("/>")) {
      // An element that holds only text stays on one line.
      const end = at + (isText(tokens[at + 1]) ? 2 : 1);
      if (tokens[end]?.startsWith("</")) {
        line = tokens.slice(at, end + 1).join("");
        at = end;
      } else depth++;
    }
    lines.push(indent + line);
  }
  return lines;
}
