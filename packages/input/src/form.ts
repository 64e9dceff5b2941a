import {
  append,
  type Dict,
  dict,
  type Form,
  type FormFile,
  isJsonType,
  parseMediaType,
  utf8Text,
} from "@wirebin/core";
import { fileValue, type Shown } from "./formats/data.ts";
import { parseJson } from "./formats/json.ts";
import type { Schema, Shapes } from "./shapes.ts";
import { fromBrackets, gather } from "./styles.ts";

/** A body's schema, and how its files are given if it is a form. */
export interface BodySchema {
  readonly schema: Schema;
  /** What stands for an uploaded file, in place of `fileValue`. */
  readonly wrapFile?: (file: FormFile) => Shown;
}

/** A form as the object that its schema describes. Fields that the schema does not name stay in it. */
export function formValue(
  { fields: texts, files = [] }: Form,
  { schema, wrapFile = fileValue }: BodySchema,
  shapes: Shapes,
): unknown {
  const { properties } = shapes.of(schema);
  const isObjectField = (name: string): boolean =>
    shapes.of(properties.get(name) ?? {}).types.includes("object");
  const fields = Object.assign<Dict<unknown>, object>(dict(), texts);
  for (const file of files) {
    // Browsers send a JSON blob with a file name.
    const isJson = isObjectField(file.field) && isJsonType(parseMediaType(file.contentType ?? "").type);
    append<unknown>(fields, file.field, (isJson ? utf8Text(file.bytes) : undefined) ?? wrapFile(file));
  }

  const value = Object.assign(dict<unknown>(), fields);
  for (const [name, own] of properties) {
    const sent = fields[name];
    const nested = sent === undefined ? fromBrackets(fields, name) : undefined;
    const isJson = isObjectField(name) && typeof sent === "string" && /^\s*\{/.test(sent);
    const member = nested ?? (isJson ? parseJson(sent) : gather(fields, name, own, shapes));
    if (member === undefined) continue;
    value[name] = member;
    if (sent !== undefined) continue;
    const used = nested
      ? Object.keys(fields).filter((key) => key.startsWith(`${name}[`))
      : Object.keys(member as object);
    for (const key of used) if (!properties.has(key)) delete value[key];
  }
  return value;
}
