// The fields of a form that are not plain text: files, and documents such as JSON.
import {
  DecodeError,
  type FormEntry,
  type FormFile,
  isJsonType,
  parseMediaType,
  utf8Bytes,
} from "@wirebin/core";
import { type Decoded, fileValue, type Shown } from "../formats/data.ts";
import { formatOf } from "../formats/index.ts";
import type { Schema } from "../schema/schema.ts";
import type { Shapes } from "../schema/shapes.ts";
import type { Reading, Style } from "./styles.ts";

/** How a field of a form is sent. */
export interface Encoding extends Style {
  /** The media types or ranges that its parts may have. */
  readonly contentTypes?: readonly string[];
}

/** What an uploaded file is to a schema. */
export interface Files {
  /** Whether a schema describes a file, or a list of them. */
  isDescribedBy(schema: Schema, shapes: Shapes): boolean;
  toValue(file: FormFile): Shown;
}

export interface Field {
  readonly name: string;
  readonly schema: Schema;
  readonly encoding: Encoding;
  readonly isFile: boolean;
  readonly files: Files;
}

/** In OpenAPI, a file is a string. */
export const CONTRACT_FILES: Files = { isDescribedBy: isBinary, toValue: fileValue };

/** Whether a schema has `format: binary`, or is a list of such. */
export function isBinary(schema: Schema, shapes: Shapes): boolean {
  return [schema, shapes.of(schema).items].some((each) => shapes.keyword(each, "format") === "binary");
}

/** The media type to decode a part by. Undefined for plain text, and for a file that stays one. */
export function documentType(
  part: FormEntry,
  { schema, encoding, isFile }: Field,
  shapes: Shapes,
): string | undefined {
  if (isFile) return undefined;
  const shape = shapes.of(schema);
  const types = [...shape.types, ...shapes.of(shape.items).types];
  const isStructured = types.includes("object") || shapes.of(shape.items).types.includes("array");
  const type = parseMediaType(part.contentType).type || (encoding.contentTypes?.[0] ?? "");
  const text = (): string => (part.text === undefined ? "" : part.decode(part.text));
  if (isJsonType(type)) {
    if (isStructured || encoding.contentTypes?.every(isJsonType)) return type;
    // Browsers send a JSON blob with a file name, so only the schema tells it from an upload.
    if (part.file) return types.length === 0 || shape.types.includes("string") ? undefined : type;
    // A string may hold a whole document, for the receiver to parse.
    const isOnlyText =
      shape.types.includes("string") && shape.types.every((each) => each === "string" || each === "null");
    return isOnlyText && !/^\s*("|null\s*$)/.test(text()) ? undefined : type;
  }
  if (!isStructured) return undefined;
  if (!["text", "form", undefined].includes(formatOf(type)?.name)) return type;
  // JSON is the default for objects.
  const start = shape.types.includes("array") ? /^\s*[{[]/ : /^\s*\{/;
  return start.test(text()) ? "application/json" : undefined;
}

/** A field of files or documents: one for each item of a list, or one document for the whole list. */
export async function readParts(
  parts: readonly FormEntry[],
  field: Field,
  { run, budget, pause }: Reading,
  countDocument: (value: unknown) => void,
): Promise<Pick<Decoded, "original" | "isText">> {
  const { shapes } = run.rules;
  const { types, items } = shapes.of(field.schema);
  const schema = types.includes("array") ? items : field.schema;
  const values: unknown[] = [];
  let isText = true;
  for (const part of parts) {
    const type = documentType(part, field, shapes);
    const format = formatOf(type ?? "");
    const text = part.decode(part.text ?? "");
    if (!format || format.name === "form") {
      values.push(part.file ? field.files.toValue(part.file) : text);
      continue;
    }
    const bytes = part.file?.bytes ?? utf8Bytes(text);
    const mediaType = parseMediaType(part.file ? part.contentType : `${type}; charset=utf-8`);
    try {
      budget?.spend(bytes, mediaType);
      const document = await format.read({
        bytes,
        mediaType,
        schema,
        shapes,
        pause,
      });
      countDocument(document.value);
      isText &&= document.isText;
      values.push(document.original);
    } catch (error) {
      if (!(error instanceof DecodeError)) throw error;
      throw new DecodeError(error.code, `In the field ${JSON.stringify(field.name)}: ${error.message}`);
    }
  }
  const [first] = values;
  if (values.length > 1) return { original: values, isText };
  const isItem = Array.isArray(first)
    ? shapes.of(items).types.includes("array") && !first.every(Array.isArray)
    : first !== null && types.every((type) => type === "array" || type === "null");
  return { original: types.includes("array") && isItem ? values : first, isText };
}
