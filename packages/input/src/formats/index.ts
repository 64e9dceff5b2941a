import { decodeText, isFormType, isJsonType, latin1Text, type MediaType, parseForm } from "@wirebin/core";
import { type BodySchema, formValue } from "../form.ts";
import type { Shapes } from "../shapes.ts";
import { Shown } from "./data.ts";
import { parseJson } from "./json.ts";

export interface Sent {
  readonly bytes: Uint8Array;
  readonly mediaType: MediaType;
  readonly media: BodySchema;
  readonly shapes: Shapes;
}

/** The usual media types of each format. Others are read too, such as `text/yaml` and `+json`. */
export const MEDIA_TYPES = {
  json: ["application/json"],
  form: ["application/x-www-form-urlencoded", "multipart/form-data"],
  yaml: ["application/yaml"],
  toml: ["application/toml"],
  xml: ["application/xml"],
  msgpack: ["application/msgpack"],
  cbor: ["application/cbor"],
  text: ["text/plain"],
} as const;

export type FormatName = keyof typeof MEDIA_TYPES;

export interface Format {
  /** Its values are all text, to be coerced as the schema says. */
  readonly isText?: boolean;
  read(sent: Sent): unknown;
}

interface NamedFormat extends Format {
  readonly name: FormatName;
}

const text = ({ bytes, mediaType }: Sent): string => decodeText(bytes, mediaType.parameters.charset);
const named = (names: string): ((type: string) => boolean) => {
  const pattern = new RegExp(`[/+](x-|vnd\\.)?(${names})$`);
  return (type) => pattern.test(type);
};

// Each library is imported when a body first needs it.
const FORMATS: readonly [(type: string) => boolean, NamedFormat][] = [
  [isJsonType, { name: "json", read: (sent) => parseJson(text(sent)) }],
  [
    isFormType,
    {
      name: "form",
      isText: true,
      read: (sent) => formValue(parseForm(sent.bytes, sent.mediaType), sent.media, sent.shapes),
    },
  ],
  [named("ya?ml"), { name: "yaml", read: async (sent) => (await import("./yaml.ts")).parseYaml(text(sent)) }],
  [named("toml"), { name: "toml", read: async (sent) => (await import("./toml.ts")).parseToml(text(sent)) }],
  [
    named("xml"),
    {
      name: "xml",
      isText: true,
      read: async ({ bytes, mediaType, media, shapes }) =>
        (await import("./xml.ts")).parseXml(bytes, mediaType.parameters.charset, media.schema, shapes),
    },
  ],
  [
    named("msgpack"),
    { name: "msgpack", read: async ({ bytes }) => (await import("./msgpack.ts")).parseMessagePack(bytes) },
  ],
  [named("cbor"), { name: "cbor", read: async ({ bytes }) => (await import("./cbor.ts")).parseCbor(bytes) }],
  [(type) => type.startsWith("text/"), { name: "text", isText: true, read: text }],
];

/** For a type that we do not decode: a string with one character per byte. */
export const BINARY: Format = { read: ({ bytes }) => new Shown(latin1Text(bytes), { size: bytes.length }) };

/** How bodies of a media type are decoded, if they are. */
export function formatOf(type: string): NamedFormat | undefined {
  return FORMATS.find(([matches]) => matches(type))?.[1];
}
