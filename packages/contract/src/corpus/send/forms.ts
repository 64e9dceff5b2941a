import { type Fields, isObject, isScalar } from "../json.ts";
import { type Definitions, flatten, type Schema } from "../oracle/schema.ts";
import { type Encoding, essence, isJson, type Media, MULTIPART, URL_ENCODED } from "../read/model.ts";
import type { Body } from "./request.ts";
import { toPairs } from "./styles.ts";

const USUAL: Encoding = { style: "form", explode: true, isStyled: false };
const BOUNDARY = "corpus-boundary";

/**
 * Writes an object as a form. Fields without one clear spelling, such as null or an empty list, are left out,
 * and `value` is what remains. Undefined if nothing does.
 */
export function writeForm(
  object: unknown,
  media: Media,
  schema: Schema,
  definitions: Definitions,
): (Body & { value: Fields }) | undefined {
  const isMultipart = essence(media.type) === MULTIPART;
  const declared = flatten(schema, definitions).flatMap((part) => Object.entries(part.properties ?? {}));
  // An exploded object takes the names that the form does not declare.
  const hasObject = declared.some(([, field]) =>
    flatten(field, definitions).some((part) => part.type === "object" || part.properties),
  );
  const written = Object.entries(isObject(object) ? object : {}).flatMap(([name, value]) => {
    if (hasObject && !declared.some(([each]) => each === name)) return [];
    const encoding = media.encoding.get(name) ?? USUAL;
    const pieces = isMultipart
      ? parts(name, value, encoding, isFile(name, schema, definitions))
      : pairs(name, value, encoding);
    return pieces && !/["\r\n]/.test(name) ? [{ name, value, pieces }] : [];
  });
  if (written.length === 0) return undefined;
  const value = Object.fromEntries(written.map((field) => [field.name, field.value]));
  const pieces = written.flatMap((field) => field.pieces);
  if (!isMultipart) return { value, type: URL_ENCODED, text: pieces.join("&") };
  const text = `${pieces.map((piece) => `--${BOUNDARY}\r\n${piece}\r\n`).join("")}--${BOUNDARY}--\r\n`;
  return { value, type: `${MULTIPART}; boundary=${BOUNDARY}`, text };
}

function pairs(name: string, value: unknown, encoding: Encoding): string[] | undefined {
  // An exploded object's fields cannot be told from the form's own.
  if (isObject(value) && encoding.style !== "deepObject") return undefined;
  if (encoding.contentType !== undefined && !encoding.isStyled) return undefined;
  return toPairs(name, value, encoding, encodeURIComponent)?.map((pair) => pair.join("="));
}

function parts(name: string, value: unknown, encoding: Encoding, isFile: boolean): string[] | undefined {
  const head = `Content-Disposition: form-data; name="${name}"`;
  if (encoding.isStyled) {
    const texts = isObject(value) ? undefined : toPairs(name, value, encoding, String);
    return texts?.map(([, text]) => `${head}\r\n\r\n${text}`);
  }
  const declared = encoding.contentType?.split(",")[0]?.trim();
  const items = (Array.isArray(value) ? value : [value]).map((item) => {
    if (isObject(item) && isJson(declared ?? "application/json"))
      return `${head}\r\nContent-Type: ${declared ?? "application/json"}\r\n\r\n${JSON.stringify(item)}`;
    if (!isScalar(item) || item === "") return undefined;
    if (!isFile) return declared === undefined ? `${head}\r\n\r\n${item}` : undefined;
    // A file's length is in bytes, and Ajv's in characters.
    if (typeof item !== "string" || /[^ -~]/.test(item) || declared?.includes("*")) return undefined;
    return `${head}; filename="file"\r\nContent-Type: ${declared ?? "application/octet-stream"}\r\n\r\n${item}`;
  });
  return items.length > 0 && items.every((item) => item !== undefined) ? items : undefined;
}

function isFile(name: string, form: Schema, definitions: Definitions): boolean {
  return flatten(form, definitions)
    .flatMap((part) => flatten(part.properties?.[name] ?? {}, definitions))
    .flatMap((part) => (isObject(part.items) ? flatten(part.items, definitions) : [part]))
    .some((part) => part.format === "binary");
}
