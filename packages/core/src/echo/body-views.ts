// The views that stand beside an echo's raw body: `body_json`, `form`, `files` and `body_decoded`.
// None of them can fail a request. What cannot be read becomes a warning.
import { type FormFile, salvageForm } from "../http/form.ts";
import { isFormType, isJsonType, type MediaType } from "../http/media-type.ts";
import { base64, isPrintable, latin1Text, printableText, utf8Text } from "../text/bytes.ts";
import { byteOrderMark, decodeText } from "../text/charset.ts";
import { DecodeError } from "../text/decode-error.ts";
import { compactJson, jsonView, startsWithBracket } from "../text/json-scan.ts";
import type { Echo, EchoFile } from "./schema.ts";

/** What JSON is labelled as when the sender set no type: by curl, by `fetch`, and by the rest. */
const DEFAULT_TYPES = ["application/x-www-form-urlencoded", "text/plain", ""];
/** JSON writes a control character as six, so a longer text with them might not fit in a reply. */
const MAX_TEXT_WITH_CONTROLS = 16 * 1024 * 1024;
const MAGIC_NUMBERS = { gzip: [0x1f, 0x8b, 0x08], zstd: [0x28, 0xb5, 0x2f, 0xfd] };

/** Adds the views of `content`, the body with its encoding undone. `utf8` is its text, if known already. */
export function addViews(echo: Echo, mediaType: MediaType, content: Uint8Array, utf8?: string): Echo {
  const { type } = mediaType;
  if (utf8 === undefined) warnIfCompressed(echo, type, content);
  if (isFormType(type)) orWarn(echo, () => addForm(echo, mediaType, content));
  if (type === "multipart/form-data" && echo.form) return echo;

  const text = orWarn(echo, () => textOf(content, mediaType, utf8));
  if (text === undefined) return echo;
  if (isJsonType(type) || (DEFAULT_TYPES.includes(type) && /^[ \t\r\n]*[[{]/.test(text))) {
    const json = readJson(echo, type, () => (text === utf8 ? jsonView(text, content) : jsonView(text)));
    if (json) echo.body_json = json;
  }

  const isShown = echo.body_json ?? echo.form ?? (text === utf8 || `\ufeff${text}` === utf8);
  if (!isShown && text !== "" && isReadable(text, mediaType)) echo.body_decoded = text;
  return echo;
}

/**
 * Does what `addViews` would without making a string of the content, but returns `body_json` and does not
 * add it. Undefined, with the echo unchanged, if the content has to be decoded.
 */
export function addViewsOfBytes(
  echo: Echo,
  mediaType: MediaType,
  content: Uint8Array,
  isText: boolean,
): { json?: Uint8Array } | undefined {
  const { type } = mediaType;
  if (isFormType(type) || !isPlainUtf8(content, charsetOf(content, mediaType))) return undefined;
  const mayBeJson = isJsonType(type) || (DEFAULT_TYPES.includes(type) && startsWithBracket(content));
  if (!isText) {
    if (mayBeJson || claimsText(mediaType)) return undefined;
    warnIfCompressed(echo, type, content);
    return {};
  }
  return mayBeJson ? { json: readJson(echo, type, () => compactJson(content)) } : {};
}

/** An uploaded file as the echo shows it. */
export function describeFile({ field, filename, contentType, bytes }: FormFile): EchoFile {
  const text = printableText(bytes);
  const content = text === undefined ? { content_base64: base64(bytes) } : { content_text: text };
  return { field, filename, content_type: contentType, size: bytes.length, ...content };
}

/** Adds a warning to an echo. */
export function warn(echo: Echo, code: string, message: string): Echo {
  echo.warnings = [...(echo.warnings ?? []), { code, message }];
  return echo;
}

/** Adds a `DecodeError` as a warning, and throws any other error on. */
export function warnOf(echo: Echo, error: unknown): Echo {
  if (error instanceof DecodeError) return warn(echo, error.code, error.message);
  throw error;
}

function orWarn<T>(echo: Echo, read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    warnOf(echo, error);
    return undefined;
  }
}

function addForm(echo: Echo, mediaType: MediaType, content: Uint8Array): void {
  const { fields, files, warnings } = salvageForm(content, mediaType);
  echo.form = fields;
  if (files) echo.files = files.map(describeFile);
  for (const { code, message } of warnings) warn(echo, code, message);
}

/** What `read` makes of content that may be JSON, with a warning if the content or its label is wrong. */
function readJson<T>(echo: Echo, type: string, read: () => T): T | undefined {
  if (isJsonType(type)) return orWarn(echo, read);
  let json: T | undefined;
  try {
    json = read();
  } catch (error) {
    // Text that merely begins with a bracket made no claim to be JSON.
    if (error instanceof DecodeError && error.code !== "lone_surrogate") return undefined;
    warnOf(echo, error);
  }
  warnOfLabel(echo, type);
  return json;
}

function warnOfLabel(echo: Echo, type: string): void {
  const label = type === "" ? "has no Content-Type" : `is labelled ${type}`;
  warn(echo, "mislabelled_json", `The body is JSON, but ${label}: send Content-Type: application/json`);
}

function warnIfCompressed(echo: Echo, type: string, content: Uint8Array): void {
  for (const [name, magic] of Object.entries(MAGIC_NUMBERS)) {
    // A type such as application/gzip says so itself.
    if (type.includes(name) || !magic.every((byte, at) => content[at] === byte)) continue;
    const message = `The body is ${name} data that no header declares: send Content-Encoding: ${name}`;
    warn(echo, "undeclared_encoding", message);
  }
}

/** The content as text. If it is none, that is an error for a type that promised text, and else undefined. */
function textOf(content: Uint8Array, mediaType: MediaType, utf8: string | undefined): string | undefined {
  const charset = charsetOf(content, mediaType);
  const isUtf8 = isPlainUtf8(content, charset);
  if (isUtf8 && utf8 !== undefined) return utf8;
  // A form has given its own warnings.
  const isTextPromised = claimsText(mediaType) && !isFormType(mediaType.type);
  if (isUtf8 && !isTextPromised) return utf8Text(content);
  try {
    return decodeText(content, charset);
  } catch (error) {
    if (isTextPromised) throw error;
    return undefined;
  }
}

function charsetOf(content: Uint8Array, { type, parameters }: MediaType): string | undefined {
  return parameters.charset ?? xmlEncoding(type, content);
}

/** Whether the content is to be read as UTF-8, with no byte-order mark to drop. */
function isPlainUtf8(content: Uint8Array, charset: string | undefined): boolean {
  return (charset === undefined || /^utf-?8$/i.test(charset)) && !byteOrderMark(content);
}

function claimsText({ type, parameters: { charset = "binary" } }: MediaType): boolean {
  return isJsonType(type) || type.startsWith("text/") || charset !== "binary";
}

/** XML may name its charset in its first line. */
function xmlEncoding(type: string, content: Uint8Array): string | undefined {
  if (!type.endsWith("xml")) return undefined;
  const name = /^<\?xml[^>]*\sencoding\s*=\s*["']([\w.-]+)/.exec(latin1Text(content.subarray(0, 200)))?.[1];
  // A line that can be read as ASCII is not UTF-16, though .NET writes that.
  return /^utf-?16/i.test(name ?? "") ? undefined : name;
}

/** What is labelled as text may have control characters, such as a log's colour codes, but no NUL. */
function isReadable(text: string, mediaType: MediaType): boolean {
  if (isPrintable(text)) return true;
  return claimsText(mediaType) && text.length <= MAX_TEXT_WITH_CONTROLS && !text.includes("\0");
}
