// Writes a value in a media type other than JSON.
import { escapeHtml, stringify, valuesOf } from "@wirebin/core";
import { isObject, type Schema, type Shapes } from "@wirebin/input";
import { REF_PREFIX } from "../schema/linker.ts";

const BOUNDARY = "wirebin-mock-boundary";

interface Context {
  readonly schema: Schema;
  readonly shapes: Shapes;
  /** A text from an example is a whole document. One that was made is just a value. */
  readonly isExample: boolean;
  /** The schema is that of one item of a stream. */
  readonly isItem: boolean;
}

interface Written {
  readonly body: string;
  /** In place of the declared type. */
  readonly type?: string;
  readonly warnings?: readonly string[];
}

/** A text as it is, and anything else as JSON. */
export function asText(value: unknown): string {
  return typeof value === "string" ? value : stringify(value);
}

export function serialize(value: unknown, type: string, context: Context): Written {
  const isDocument = typeof value === "string" && context.isExample;
  if (type === "text/event-stream")
    return {
      body:
        isDocument && /^(data|event|id|retry)?:/m.test(value)
          ? `${value.trimEnd()}\n\n`
          : events(value, context),
    };
  if (isDocument) {
    const boundary = type.startsWith("multipart/")
      ? /^--([\w'()+,./:=?-]+)\r?$/m.exec(value)?.[1]
      : undefined;
    return { body: value, type: boundary && `${type}; boundary="${boundary}"` };
  }
  if (/[/+]xml$/.test(type))
    return { body: `<?xml version="1.0" encoding="UTF-8"?>\n${rootElement(value, context)}\n` };
  if (/(ndjson|jsonl|json-seq)$/.test(type)) {
    const separator = type.endsWith("seq") ? "\x1e" : "";
    return {
      body: [value]
        .flat()
        .map((item) => `${separator}${stringify(item)}\n`)
        .join(""),
    };
  }
  if (typeof value !== "object" || value === null) return { body: asText(value) };
  const fields = Object.entries(value).flatMap(([name, all]) =>
    valuesOf(all).map((each) => [name, asText(each)] as [string, string]),
  );
  if (type === "application/x-www-form-urlencoded") return { body: new URLSearchParams(fields).toString() };
  if (type === "multipart/form-data")
    return { body: multipart(fields), type: `${type}; boundary=${BOUNDARY}` };
  // JSON is YAML too, and any text is plain text.
  const isReadable = /ya?ml$|^text\/plain$/.test(type);
  return {
    body: stringify(value),
    warnings: isReadable
      ? []
      : ["the body is JSON, since wirebin cannot write its type; give it an example that is a text"],
  };
}

/** One event for each item. An item that has only the fields of an event is one, and any other is an event's data. */
function events(value: unknown, { isItem }: Context): string {
  const isEvent = (item: unknown): item is Record<string, unknown> =>
    isObject(item) &&
    "data" in item &&
    (isItem || Object.keys(item).every((key) => /^(data|event|id|retry)$/.test(key)));
  const lines = (field: string, content: unknown): string =>
    content === undefined
      ? ""
      : asText(content)
          .split(/\r\n?|\n/)
          .map((line) => `${field}: ${line}\n`)
          .join("");
  return [value]
    .flat()
    .map(
      (item) =>
        `${isEvent(item) ? ["event", "id", "retry", "data"].map((field) => lines(field, item[field])).join("") : lines("data", item)}\n`,
    )
    .join("");
}

function multipart(fields: readonly [string, string][]): string {
  const parts = fields.map(
    ([name, text]) =>
      `--${BOUNDARY}\r\nContent-Disposition: form-data; name="${name.replace(/["\r\n]/g, encodeURIComponent)}"\r\n\r\n${text}\r\n`,
  );
  return `${parts.join("")}--${BOUNDARY}--\r\n`;
}

/** Named by `xml.name`, or else after its schema. */
function rootElement(value: unknown, { schema, shapes }: Context): string {
  const nameOf = (each: Schema, fallback: string): string =>
    shapes.of(each).xml.name ?? each.$ref?.slice(REF_PREFIX.length) ?? fallback;
  const { items } = shapes.of(schema);
  if (!Array.isArray(value)) return element(nameOf(schema, "root"), value, schema, shapes);
  return tagged(
    nameOf(schema, "root"),
    value.map((item) => element(nameOf(items, "item"), item, items, shapes)).join(""),
  );
}

function element(name: string, value: unknown, schema: Schema, shapes: Shapes): string {
  const { properties, items, xml } = shapes.of(schema);
  if (Array.isArray(value)) {
    const all = value.map((item) => element(shapes.of(items).xml.name ?? name, item, items, shapes)).join("");
    return xml.wrapped ? tagged(name, all) : all;
  }
  if (!isObject(value)) return tagged(name, value === null ? "" : escapeHtml(asText(value)));
  let [attributes, children] = ["", ""];
  for (const [key, member] of Object.entries(value)) {
    const own = properties.get(key) ?? {};
    const hints: { name?: string; attribute?: boolean } = shapes.of(own).xml;
    if (hints.attribute) attributes += ` ${xmlName(hints.name ?? key)}="${escapeHtml(asText(member))}"`;
    else children += element(shapes.xmlName(own) ?? key, member, own, shapes);
  }
  return tagged(name, children, attributes);
}

function tagged(name: string, content: string, attributes = ""): string {
  return `<${xmlName(name)}${attributes}>${content}</${xmlName(name)}>`;
}

function xmlName(name: string): string {
  return String(name)
    .replace(/[^\p{L}\d_.-]/gu, "_")
    .replace(/^(?![\p{L}_])/u, "_");
}
