// Reads a form as the object that its schema and OpenAPI's Encoding object describe. A field is a file,
// a document such as JSON, or text in a style. Only text is coerced.
import {
  DecodeError,
  type FormEntry,
  isJsonType,
  type MediaType,
  parseForm,
  parseMediaType,
  utf8Bytes,
} from "@wirebin/core";
import { fileValue, formatOf, fromBrackets, type Problem, type Schema, type Shapes } from "@wirebin/input";
import type { Encoding, Media } from "../load/inputs.ts";
import { inRange } from "./media.ts";
import { grouped, type Reading, readStyled, type Texts } from "./styles.ts";

/** A value that is decoded, but not yet checked. */
export interface Decoded {
  readonly value: unknown;
  /** Its scalars arrived as text, to be coerced as the schema says. */
  readonly isText: boolean;
  /** The members that came with types of their own, and so are not coerced. */
  readonly typed?: readonly string[];
  readonly problems?: readonly Problem[];
}

interface Field {
  readonly name: string;
  readonly schema: Schema;
  readonly encoding: Encoding;
}

const DEFAULT_ENCODING: Encoding = { style: "form", explode: undefined };

/** Fields that the schema does not name stay in the value. Throws a `DecodeError`. */
export async function readForm(
  bytes: Uint8Array,
  mediaType: MediaType,
  media: Media,
  reading: Reading,
): Promise<Decoded> {
  const { shapes } = reading.validator;
  const entries: FormEntry[] = [];
  parseForm(bytes, mediaType, (entry) => entries.push(entry));
  const sent = grouped(entries.map((entry) => [entry.name, entry] as const));
  const texts: Texts = {
    values: grouped(entries.flatMap(({ name, text }) => (text === undefined ? [] : [[name, text] as const]))),
    decode: entries[0]?.decode ?? String,
  };
  const { properties } = shapes.of(media.schema);
  const isTaken = (key: string): boolean => properties.has(key.replace(/\[.*/s, ""));
  const members = new Map<string, unknown>();
  const used = new Set<string>();
  const typed: string[] = [];
  const problems: Problem[] = [];

  for (const name of new Set([...sent.keys(), ...properties.keys()])) {
    const schema =
      properties.get(name) ??
      shapes.flatten(media.schema).flatMap((each) => shapes.forMember(each, name))[0] ??
      {};
    const field = { name, schema, encoding: media.encoding?.get(name) ?? DEFAULT_ENCODING };
    const parts = sent.get(name) ?? [];
    problems.push(...wrongTypes(parts, field));
    if (isBinary(schema, shapes) && parts.some(({ file }) => !file)) {
      const message = `The field ${JSON.stringify(name)} was sent as text, but the contract describes a file`;
      reading.warnings.push({ code: "text_for_file", message });
    }
    if (parts.some((part) => part.file || documentType(part, field, shapes))) {
      const { value, isText } = await readParts(parts, field, reading);
      members.set(name, value);
      if (!isText) typed.push(name);
      continue;
    }
    if (parts.length > 0) {
      members.set(name, readStyled(texts, { ...field.encoding, name, schema, isTaken }, reading));
      continue;
    }
    const nested = readNested(entries, texts, name);
    const value = nested ?? readStyled(texts, { ...field.encoding, name, schema, isTaken }, reading);
    if (value === undefined) continue;
    members.set(name, value);
    const keys = nested
      ? [...sent.keys()].filter((key) => key.startsWith(`${name}[`))
      : Object.keys(value as object);
    for (const key of keys) if (!properties.has(key)) used.add(key);
  }
  return {
    value: Object.fromEntries([...members].filter(([key]) => !used.has(key))),
    isText: true,
    typed: typed.filter((key) => !used.has(key)),
    problems,
  };
}

/** Whether a schema describes a file, or a list of them. */
export function isBinary(schema: Schema, shapes: Shapes): boolean {
  return [schema, shapes.of(schema).items].some((each) => shapes.keyword(each, "format") === "binary");
}

/** Reads `name[a]=1`, where a member may be a file too. */
function readNested(entries: readonly FormEntry[], texts: Texts, name: string): unknown {
  const own = entries.filter((entry) => entry.name.startsWith(`${name}[`));
  const values = grouped(
    own.map(({ name, file, text = "" }) => [name, file ? fileValue(file) : texts.decode(text)] as const),
  );
  return fromBrackets(Object.fromEntries(values), name);
}

/** A part without a type passes, since a browser cannot give one to a text field. */
function wrongTypes(parts: readonly FormEntry[], { name, encoding: { contentTypes } }: Field): Problem[] {
  const wrong = parts
    .map(({ contentType }) => parseMediaType(contentType).type)
    .find((type) => type !== "" && contentTypes?.every((range) => !inRange(type, range)));
  if (wrong === undefined) return [];
  return [
    {
      steps: [name],
      code: "media_type",
      message: `must be sent as ${contentTypes?.join(" or ")}, got ${wrong}`,
    },
  ];
}

/** The media type to decode a part by. Undefined for plain text, and for a file that stays one. */
function documentType(part: FormEntry, { schema, encoding }: Field, shapes: Shapes): string | undefined {
  if (isBinary(schema, shapes)) return undefined;
  const shape = shapes.of(schema);
  const types = [...shape.types, ...shapes.of(shape.items).types];
  const isStructured = types.includes("object") || shapes.of(shape.items).types.includes("array");
  const type = parseMediaType(part.contentType).type || (encoding.contentTypes?.[0] ?? "");
  // Browsers send a JSON blob with a file name, so only the schema tells it from an upload.
  const isUpload = part.file && !isStructured && (types.length === 0 || shape.types.includes("string"));
  if (isJsonType(type)) return isUpload && !encoding.contentTypes?.every(isJsonType) ? undefined : type;
  if (!isStructured) return undefined;
  if (!["text", "form", undefined].includes(formatOf(type)?.name)) return type;
  // JSON is the default for objects.
  const text = part.text === undefined ? "" : part.decode(part.text);
  const start = shape.types.includes("array") ? /^\s*[{[]/ : /^\s*\{/;
  return start.test(text) ? "application/json" : undefined;
}

/** A field of files or documents: one for each item of a list, or one document for the whole list. */
async function readParts(parts: readonly FormEntry[], field: Field, reading: Reading): Promise<Decoded> {
  const { shapes } = reading.validator;
  const { types, items } = shapes.of(field.schema);
  const schema = types.includes("array") ? items : field.schema;
  const values: unknown[] = [];
  let isText = true;
  for (const part of parts) {
    const type = documentType(part, field, shapes);
    const format = formatOf(type ?? "");
    const text = part.decode(part.text ?? "");
    if (!format) {
      values.push(part.file ? fileValue(part.file) : text);
      continue;
    }
    isText &&= format.isText ?? false;
    const bytes = part.file?.bytes ?? utf8Bytes(text);
    const mediaType = parseMediaType(part.file ? part.contentType : `${type}; charset=utf-8`);
    try {
      values.push(await format.read({ bytes, mediaType, media: { schema }, shapes }));
    } catch (error) {
      if (!(error instanceof DecodeError)) throw error;
      throw new DecodeError(error.code, `In the field ${JSON.stringify(field.name)}: ${error.message}`);
    }
  }
  const [first] = values;
  if (values.length > 1) return { value: values, isText };
  const isItem = Array.isArray(first)
    ? shapes.of(items).types.includes("array") && !first.every(Array.isArray)
    : first !== null && types.every((type) => type === "array" || type === "null");
  return { value: types.includes("array") && isItem ? values : first, isText };
}
