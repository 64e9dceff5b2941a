// Reads a form as the object that its schema and OpenAPI's Encoding object describe. A field is a file,
// a document such as JSON, or text in a style. Only text is coerced.
import {
  type FormEntry,
  type Issue,
  issuePath,
  type MediaType,
  parseForm,
  parseMediaType,
} from "@wirebin/core";
import { type Decoded, toDecoded } from "../formats/data.ts";
import { expansionCounter } from "../formats/expansion.ts";
import { inRange } from "../formats/media-range.ts";
import { ANYTHING, type Schema } from "../schema/schema.ts";
import type { Shapes } from "../schema/shapes.ts";
import { fromBrackets } from "./brackets.ts";
import { CONTRACT_FILES, documentType, type Encoding, type Field, type Files, readParts } from "./parts.ts";
import { decoded, grouped, type Reading, readStyled, type Texts } from "./styles.ts";

/** A form's schema, and how its fields are read. */
export interface FormSchema {
  readonly schema: Schema;
  /** By the name of a field. */
  readonly encoding?: ReadonlyMap<string, Encoding>;
  /** By default as OpenAPI has them. */
  readonly files?: Files;
  /** Leaves a field of plain text as it was sent, for a caller that splits lists by itself. */
  readonly keepsText?: boolean;
}

const DEFAULT_ENCODING: Encoding = { style: "form", explode: undefined };

/** Fields that the schema does not name stay in the value. Throws a `DecodeError`. */
export async function readForm(
  bytes: Uint8Array,
  mediaType: MediaType,
  form: FormSchema,
  reading: Reading,
): Promise<Decoded> {
  const { shapes } = reading.run.rules;
  const entries: FormEntry[] = [];
  parseForm(bytes, mediaType, (entry) => entries.push(entry));
  await reading.pause?.();
  const sent = grouped(entries.map((entry) => [entry.name, entry] as const));
  const texts: Texts = {
    values: grouped(entries.flatMap(({ name, text }) => (text === undefined ? [] : [[name, text] as const]))),
    decode: entries[0]?.decode ?? String,
  };
  const { properties } = shapes.of(form.schema);
  const required = new Set(shapes.describing(form.schema).flatMap((each) => each.required ?? []));
  const isTaken = (key: string): boolean => properties.has(key.replace(/\[.*/s, ""));
  const members = new Map<string, unknown>();
  const used = new Set<string>();
  const typed: string[] = [];
  const issues: Issue[] = [];
  const countDocument = expansionCounter(bytes.length);

  for (const name of new Set([...sent.keys(), ...properties.keys()])) {
    const field = fieldOf(name, form, shapes);
    const wanted = { ...field.encoding, name, schema: field.schema, required: required.has(name), isTaken };
    const parts = sent.get(name) ?? [];
    issues.push(...wrongTypes(parts, field));
    if (field.isFile && parts.some(({ file }) => !file)) {
      const message = `The field ${JSON.stringify(name)} was sent as text, but the contract describes a file`;
      reading.warnings.push({ code: "text_for_file", message });
    }
    if (parts.some((part) => part.file || documentType(part, field, shapes))) {
      const { original, isText } = await readParts(parts, field, reading, countDocument);
      members.set(name, original);
      if (!isText) typed.push(name);
    } else if (parts.length > 0) {
      const own = texts.values.get(name) ?? [];
      members.set(name, form.keepsText ? decoded(own, texts) : readStyled(texts, wanted, reading));
    } else {
      const mayNest = !form.keepsText || shapes.of(field.schema).types.includes("object");
      const nested = mayNest ? readNested(entries, field, shapes) : undefined;
      const value =
        nested ?? (field.isFile || form.keepsText ? undefined : readStyled(texts, wanted, reading));
      if (value === undefined) continue;
      members.set(name, value);
      const keys = nested
        ? [...sent.keys()].filter((key) => key.startsWith(`${name}[`))
        : Object.keys(value as object);
      for (const key of keys) if (!properties.has(key)) used.add(key);
    }
  }
  await reading.pause?.();
  const original = Object.fromEntries([...members].filter(([key]) => !used.has(key)));
  return { ...toDecoded(original, true), typed: typed.filter((key) => !used.has(key)), issues };
}

function fieldOf(
  name: string,
  { schema: form, encoding, files = CONTRACT_FILES }: FormSchema,
  shapes: Shapes,
): Field {
  const schema =
    shapes.of(form).properties.get(name) ??
    shapes.forMemberOfAny(shapes.describing(form), name)[0] ??
    ANYTHING;
  const isFile = files.isDescribedBy(schema, shapes);
  return { name, schema, encoding: encoding?.get(name) ?? DEFAULT_ENCODING, isFile, files };
}

/** Reads `name[a]=1`, where a member may be a file too. */
function readNested(entries: readonly FormEntry[], { name, schema, files }: Field, shapes: Shapes): unknown {
  const own = entries.filter((entry) => entry.name.startsWith(`${name}[`));
  const values = grouped(
    own.map(
      ({ name, file, text = "", decode }) => [name, file ? files.toValue(file) : decode(text)] as const,
    ),
  );
  return fromBrackets(values, name, schema, shapes);
}

/** A part without a type passes, since a browser cannot give one to a text field. */
function wrongTypes(parts: readonly FormEntry[], { name, encoding: { contentTypes } }: Field): Issue[] {
  const wrong = parts
    .map(({ contentType }) => parseMediaType(contentType).type)
    .find((type) => type !== "" && contentTypes?.every((range) => !inRange(type, range)));
  if (wrong === undefined) return [];
  const message = `must be sent as ${contentTypes?.join(" or ")}, got ${wrong}`;
  return [{ in: "form", path: issuePath([name]), message, code: "media_type" }];
}
