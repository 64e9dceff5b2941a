import { latin1Bytes, latin1Text, readByteString, toByteString, utf8Text } from "../text/bytes.ts";
import { byteOrderMark, decodeAs, decoderFor, decodeText } from "../text/charset.ts";
import { DecodeError, type Warning } from "../text/decode-error.ts";
import { append, dict, type MultiDict, valuesOf } from "../text/dict.ts";
import { dispositionNames, type EncodedName } from "./content-disposition.ts";
import { type MediaType, parseMediaType } from "./media-type.ts";
import { MultipartError, type Part, partReader, splitParts } from "./multipart.ts";
import { MAX_FIELDS, parsePairs, tooManyFields, unescapeBytes, unescaped } from "./url-encoded.ts";

export interface FormFile {
  readonly field: string;
  readonly filename: string | null;
  readonly contentType: string | null;
  readonly bytes: Uint8Array;
}

export interface Form {
  readonly fields: MultiDict;
  /** Undefined for a URL-encoded form, which cannot have any. */
  readonly files?: readonly FormFile[];
  /** What could not be read as it should be: the first of each code. */
  readonly warnings: readonly Warning[];
}

/** One field or part, for a reader that needs more than `Form` keeps. It has either `text` or `file`. */
export interface FormEntry {
  readonly name: string;
  /** Still percent-encoded in a URL-encoded form, so that it can be split before `decode` is applied. */
  readonly text?: string;
  readonly file?: FormFile;
  readonly contentType?: string | undefined;
  decode(text: string): string;
}

type OnEntry = (entry: FormEntry) => void;

// biome-ignore lint/suspicious/noControlCharactersInRegex: finding them is the purpose
const BINARY_START = /^[^=&]*[\x00-\x08\x0e-\x1f]/;

/** As much of a URL-encoded or multipart body as can be read. Throws a `DecodeError` if that is nothing. */
export function salvageForm(bytes: Uint8Array, { type, parameters }: MediaType, onEntry?: OnEntry): Form {
  return type === "multipart/form-data"
    ? readMultipart(bytes, parameters.boundary, parameters.charset, onEntry)
    : readUrlEncoded(bytes, parameters.charset, onEntry);
}

/** For code that acts on a form: like `salvageForm`, but a part that is lost is a `DecodeError` too. */
export function parseForm(bytes: Uint8Array, mediaType: MediaType, onEntry?: OnEntry): Form {
  const form = salvageForm(bytes, mediaType, onEntry);
  const loss = form.warnings.find(({ code }) => code === "invalid_multipart");
  if (loss) throw new DecodeError(loss.code, loss.message);
  return form;
}

function readUrlEncoded(bytes: Uint8Array, declared: string | undefined, onEntry?: OnEntry): Form {
  const isUnicode = byteOrderMark(bytes) !== undefined || /^utf-?16/i.test(declared ?? "");
  const text = isUnicode ? toByteString(decodeText(bytes, declared)) : latin1Text(bytes);
  // curl labels any file as a form unless it is told otherwise.
  if (BINARY_START.test(text) && !isUnicode && utf8Text(bytes) === undefined) {
    throw new DecodeError("invalid_text", "The body is binary, and not the form that Content-Type says");
  }
  const field = /(?:^|&)_charset_=([^&]+)/.exec(text)?.[1];
  const charset = isUnicode ? "utf-8" : (declared ?? usableCharset(field && unescapeBytes(field)));
  const warnings: Warning[] = [];
  const decode = (escaped: string, number: number): string =>
    /[%\x80-\xff]/.test(escaped)
      ? decodeOrWarn(unescaped(latin1Bytes(escaped)), charset, `Field ${number} of the form`, warnings)
      : escaped;
  const fields = parsePairs(text, decode, MAX_FIELDS);
  if (onEntry) {
    // Any warning has been given by now, with the number of its field.
    const decodeAgain = (escaped: string): string => decode(escaped, 0);
    for (const [name, values] of Object.entries(parsePairs(text, String, MAX_FIELDS))) {
      const decodedName = decodeAgain(name);
      for (const text of valuesOf(values)) onEntry({ name: decodedName, text, decode: decodeAgain });
    }
  }
  return { fields, warnings };
}

interface NamedPart extends Part {
  readonly number: number;
  readonly name: EncodedName;
  readonly filename: EncodedName | undefined;
}

function readMultipart(
  bytes: Uint8Array,
  boundary: string | undefined,
  declared: string | undefined,
  onEntry?: OnEntry,
): Form {
  const warnings: Warning[] = [];
  const parts = namedParts(bytes, boundary, warnings);
  const [fault] = warnings;
  if (fault && parts.length === 0) throw new DecodeError(fault.code, fault.message);

  const field = parts.find(({ name, filename }) => name.bytes === "_charset_" && !filename);
  const charset = usableCharset(declared ?? (field && latin1Text(field.content.subarray(0, 64))));
  const fields: MultiDict = dict();
  const files: FormFile[] = [];
  for (const part of parts) {
    const decode = (name: EncodedName): string =>
      decodeOrWarn(
        latin1Bytes(name.bytes),
        name.charset ?? charset,
        `A name in part ${part.number}`,
        warnings,
      );
    const { "content-type": type, "content-transfer-encoding": transferEncoding = "" } = part.headers;
    if (/^(base64|quoted-printable)$/i.test(transferEncoding)) {
      warnOnce(
        warnings,
        "part_transfer_encoding",
        `Part ${part.number} is shown still in ${transferEncoding}`,
      );
    }
    const name = decode(part.name);
    const text = part.filename ? undefined : fieldText(part, charset, warnings);
    if (text !== undefined) {
      append(fields, name, text);
      onEntry?.({ name, text, contentType: type, decode: String });
    } else {
      // A field that is not text is listed as a file without a name, where its bytes can be shown.
      const filename = part.filename ? decode(part.filename) : null;
      const contentType = type === undefined ? null : readByteString(type);
      const file = { field: name, filename, contentType, bytes: part.content };
      files.push(file);
      onEntry?.({ name, file, contentType: type, decode: String });
    }
  }
  return { fields, files, warnings };
}

/** The parts that name their field. Any other is left out, with a warning. */
function namedParts(bytes: Uint8Array, boundary: string | undefined, warnings: Warning[]): NamedPart[] {
  const parts: NamedPart[] = [];
  let number = 1;
  const readPart = partReader();
  const skip = (error: unknown): void => {
    if (!(error instanceof MultipartError)) throw error;
    warnOnce(warnings, "invalid_multipart", `Invalid multipart body at part ${number}: ${error.message}`);
  };
  try {
    if (!boundary) throw new MultipartError("Content-Type names no boundary");
    for (const partBytes of splitParts(bytes, boundary)) {
      if (number > MAX_FIELDS) throw tooManyFields();
      try {
        const part = readPart(partBytes);
        const { name, filename } = dispositionNames(part.headers["content-disposition"] ?? "");
        if (!name) throw new MultipartError("Content-Disposition names no field");
        parts.push({ ...part, number, name, filename });
      } catch (error) {
        skip(error);
      }
      number++;
    }
  } catch (error) {
    skip(error);
  }
  return parts;
}

function fieldText(
  part: NamedPart,
  formCharset: string | undefined,
  warnings: Warning[],
): string | undefined {
  const { content, headers } = part;
  const charset = parseMediaType(headers["content-type"]).parameters.charset ?? formCharset;
  const mark = byteOrderMark(content);
  // A part with a type is a document, which may begin with a mark. In a plain field, U+FEFF was typed.
  const isMarked = mark !== undefined && (mark.charset !== "utf-8" || "content-type" in headers);
  if (charset === undefined && !isMarked) return utf8Text(content);
  // Only the first flaw is put into words, which is slow.
  const decode = decoderFor(charset);
  if (!isMarked && hasWarning(warnings, decode ? "invalid_text" : "unknown_charset"))
    return decode?.(content);
  try {
    return isMarked ? decodeText(content) : decodeAs(content, charset);
  } catch (error) {
    if (!(error instanceof DecodeError)) throw error;
    warnOnce(warnings, error.code, `Part ${part.number} is listed as a file: ${error.message}`);
    return undefined;
  }
}

/** A form-wide charset, unless it is empty or UTF-16, in which the field that names it could not be read. */
function usableCharset(name: string | undefined): string | undefined {
  return name && !/^utf-?16/i.test(name) ? name.slice(0, 64) : undefined;
}

/** Text that does not fit its charset is read as UTF-8 or else Latin-1, which loses no byte. */
function decodeOrWarn(
  bytes: Uint8Array,
  charset: string | undefined,
  place: string,
  warnings: Warning[],
): string {
  const decode = decoderFor(charset);
  const text = decode?.(bytes);
  if (text !== undefined) return text;
  const utf8 = decode === utf8Text ? undefined : utf8Text(bytes);
  const code = decode ? "invalid_text" : "unknown_charset";
  if (!hasWarning(warnings, code)) {
    const fault = decode
      ? `is not valid ${charset ?? "UTF-8"}`
      : `is in the unknown charset ${JSON.stringify(charset)}`;
    const shownAs = utf8 === undefined || utf8.length === bytes.length ? "Latin-1" : "UTF-8";
    warnings.push({ code, message: `${place} ${fault}, and is shown as ${shownAs}` });
  }
  return utf8 ?? latin1Text(bytes);
}

function hasWarning(warnings: readonly Warning[], code: string): boolean {
  return warnings.some((warning) => warning.code === code);
}

function warnOnce(warnings: Warning[], code: string, message: string): void {
  if (!hasWarning(warnings, code)) warnings.push({ code, message });
}
