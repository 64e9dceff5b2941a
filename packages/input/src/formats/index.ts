import { decodeText, isFormType, isJsonType, latin1Text, type MediaType } from "@wirebin/core";
import type { Schema } from "../schema/schema.ts";
import type { Shapes } from "../schema/shapes.ts";
import { type Decoded, type Pause, Shown, toDecoded } from "./data.ts";
import { expansionCounter } from "./expansion.ts";
import { decodeJsonBody } from "./json.ts";

const ALIAS_MARK = "*".charCodeAt(0);

interface Sent {
  readonly bytes: Uint8Array;
  readonly mediaType: MediaType;
  readonly schema: Schema;
  readonly shapes: Shapes;
  /** Lets other requests run between two steps. */
  readonly pause?: Pause | undefined;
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

/** A form has a reader of its own, since its parts may be in the other formats. */
export type Format =
  | { readonly name: "form" }
  | { readonly name: Exclude<FormatName, "form"> | "binary"; read(sent: Sent): Decoded | Promise<Decoded> };

const text = ({ bytes, mediaType }: Sent): string => decodeText(bytes, mediaType.parameters.charset);
const named = (names: string): ((type: string) => boolean) => {
  const pattern = new RegExp(`[/+](x-|vnd\\.)?(${names})$`);
  return (type) => pattern.test(type);
};

/** A format that a library parses. To copy its result into JSON's data model may take as long again. */
function byLibrary(name: Exclude<FormatName, "form">, parse: (sent: Sent) => Promise<unknown>): Format {
  return {
    name,
    async read(sent) {
      const parsed = await parse(sent);
      await sent.pause?.();
      const decoded = toDecoded(parsed, name === "xml");
      if (name === "yaml" && sent.bytes.includes(ALIAS_MARK))
        expansionCounter(sent.bytes.length)(decoded.value);
      return decoded;
    },
  };
}

// Each library is imported when a body first needs it.
const FORMATS: readonly [(type: string) => boolean, Format][] = [
  [isJsonType, { name: "json", read: (sent) => decodeJsonBody(text(sent), sent.pause) }],
  [isFormType, { name: "form" }],
  [
    named("ya?ml"),
    byLibrary("yaml", async (sent) => (await import("./yaml.ts")).parseYaml(text(sent), sent.pause)),
  ],
  [named("toml"), byLibrary("toml", async (sent) => (await import("./toml.ts")).parseToml(text(sent)))],
  [
    named("xml"),
    byLibrary("xml", async ({ bytes, mediaType, schema, shapes, pause }) => {
      const { parseXml, xmlToData } = await import("./xml.ts");
      return xmlToData(await parseXml(bytes, mediaType.parameters.charset, pause), schema, shapes, pause);
    }),
  ],
  [
    named("msgpack"),
    byLibrary("msgpack", async ({ bytes }) => (await import("./msgpack.ts")).parseMessagePack(bytes)),
  ],
  [
    named("cbor"),
    byLibrary("cbor", async ({ bytes, pause }) => (await import("./cbor.ts")).parseCbor(bytes, pause)),
  ],
  [(type) => type.startsWith("text/"), { name: "text", read: (sent) => toDecoded(text(sent), true) }],
];

/** For a type that we do not decode: a string with one character per byte. */
export const BINARY: Format = {
  name: "binary",
  read: ({ bytes }) => toDecoded(new Shown(latin1Text(bytes), { size: bytes.length })),
};

/** How bodies of a media type are decoded, if they are. */
export function formatOf(type: string): Format | undefined {
  return FORMATS.find(([matches]) => matches(type))?.[1];
}
