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

export interface Format {
  /** Its values are all text, to be coerced as the schema says. */
  readonly isText?: boolean;
  read(sent: Sent): unknown;
}

const text = ({ bytes, mediaType }: Sent): string => decodeText(bytes, mediaType.parameters.charset);
const named = (names: string): ((type: string) => boolean) => {
  const pattern = new RegExp(`[/+](x-|vnd\\.)?(${names})$`);
  return (type) => pattern.test(type);
};

// Each library is imported when a body first needs it.
const FORMATS: readonly [(type: string) => boolean, Format][] = [
  [isJsonType, { read: (sent) => parseJson(text(sent)) }],
  [
    isFormType,
    {
      isText: true,
      read: (sent) => formValue(parseForm(sent.bytes, sent.mediaType), sent.media, sent.shapes),
    },
  ],
  [named("ya?ml"), { read: async (sent) => (await import("./yaml.ts")).parseYaml(text(sent)) }],
  [named("toml"), { read: async (sent) => (await import("./toml.ts")).parseToml(text(sent)) }],
  [
    named("xml"),
    {
      isText: true,
      read: async ({ bytes, mediaType, media, shapes }) =>
        (await import("./xml.ts")).parseXml(bytes, mediaType.parameters.charset, media.schema, shapes),
    },
  ],
  [named("msgpack"), { read: async ({ bytes }) => (await import("./msgpack.ts")).parseMessagePack(bytes) }],
  [named("cbor"), { read: async ({ bytes }) => (await import("./cbor.ts")).parseCbor(bytes) }],
  [(type) => type.startsWith("text/"), { isText: true, read: text }],
];

/** For a type that we do not decode: a string with one character per byte. */
export const BINARY: Format = { read: ({ bytes }) => new Shown(latin1Text(bytes), { size: bytes.length }) };

/** How bodies of a media type are decoded, if they are. */
export function formatOf(type: string): Format | undefined {
  return FORMATS.find(([matches]) => matches(type))?.[1];
}
