import type { MediaType } from "@wirebin/core";
import type { Decoded } from "./formats/data.ts";
import type { Format } from "./formats/index.ts";
import { type FormSchema, readForm } from "./forms/form.ts";
import type { Reading } from "./forms/styles.ts";

/** Decodes a body, or another document, in a format. Throws a `DecodeError`. */
export async function readDocument(
  format: Format,
  bytes: Uint8Array,
  mediaType: MediaType,
  media: FormSchema,
  reading: Reading,
): Promise<Decoded> {
  if (format.name === "form") return readForm(bytes, mediaType, media, reading);
  const { run, pause } = reading;
  return format.read({ bytes, mediaType, schema: media.schema, shapes: run.rules.shapes, pause });
}
