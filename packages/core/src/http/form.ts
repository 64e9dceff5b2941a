import { MaxPartsExceededError, type MultipartPart, parseMultipart } from "@remix-run/multipart-parser";
import { concatBytes, latin1Bytes, latin1Text, toByteString, utf8Text } from "../text/bytes.ts";
import { byteOrderMark, decodeAs, decodeText } from "../text/charset.ts";
import { DecodeError } from "../text/decode-error.ts";
import { append, dict, type MultiDict } from "../text/dict.ts";
import { type MediaType, parseMediaType } from "./media-type.ts";
import { MAX_FIELDS, parseUrlEncoded, tooManyFields, unescapeBytes } from "./url-encoded.ts";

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
}

/** Decodes a URL-encoded or multipart body, or throws a `DecodeError`. */
export function parseForm(bytes: Uint8Array, { type, parameters }: MediaType): Form {
  if (type === "multipart/form-data") return parseParts(bytes, parameters.boundary);
  const { charset } = parameters;
  if (byteOrderMark(bytes) || /^utf-?16/i.test(charset ?? "")) {
    return { fields: parseUrlEncoded(toByteString(decodeText(bytes, charset)), "utf-8") };
  }
  return { fields: parseUrlEncoded(latin1Text(bytes), charset) };
}

function parseParts(bytes: Uint8Array, boundary: string | undefined): Form {
  const fields: MultiDict = dict();
  const files: FormFile[] = [];
  let number = 1;
  try {
    if (!boundary) throw new Error("Content-Type names no boundary");
    const limits = { maxParts: MAX_FIELDS, maxFileSize: bytes.length, maxTotalSize: bytes.length };
    for (const part of parseMultipart(bytes, { boundary, ...limits })) {
      addPart(part, fields, files);
      number++;
    }
  } catch (error) {
    if (error instanceof MaxPartsExceededError) throw tooManyFields();
    const cause = error instanceof TypeError ? "Its headers are not UTF-8" : (error as Error).message;
    throw new DecodeError("invalid_multipart", `Invalid multipart body at part ${number}: ${cause}`);
  }
  return { fields, files };
}

function addPart(part: MultipartPart, fields: MultiDict, files: FormFile[]): void {
  const disposition = parseMediaType(part.headers["content-disposition"]).parameters;
  const field = disposition.name;
  if (field === undefined) throw new Error("Content-Disposition names no field");
  const contentType = part.headers["content-type"] ?? null;
  const filename = extendedValue(disposition["filename*"]) ?? disposition.filename ?? null;
  const bytes = concatBytes(part.content);
  const { charset } = parseMediaType(contentType ?? "").parameters;
  const isText = filename === null && (charset ?? byteOrderMark(bytes) ?? utf8Text(bytes)) !== undefined;
  // A field that is not text is listed as a file without a name, where its bytes can be shown.
  if (isText) append(fields, field, decodeText(bytes, charset));
  else files.push({ field, filename, contentType, bytes });
}

/** Reads `charset'language'value` (RFC 8187). */
function extendedValue(parameter: string | undefined): string | undefined {
  const [, charset, value] = /^([^']+)'[^']*'(.*)$/.exec(parameter ?? "") ?? [];
  return value === undefined ? undefined : decodeAs(latin1Bytes(unescapeBytes(toByteString(value))), charset);
}
