import { type Static, Type } from "@sinclair/typebox";
import type { RawJson } from "../text/json-text.ts";

const Text = Type.String();
const TextOrNull = Type.Union([Text, Type.Null()]);
const Values = Type.Object({}, { additionalProperties: Type.Union([Text, Type.Array(Text)]) });

export const HeadersSchema = Type.Object({}, { additionalProperties: Text });

const WarningSchema = Type.Object({ code: Text, message: Text });

const FileSchema = Type.Object(
  {
    field: Text,
    filename: TextOrNull,
    content_type: TextOrNull,
    size: Type.Integer(),
    content_text: Type.Optional(Text),
    content_base64: Type.Optional(Text),
  },
  { additionalProperties: false },
);

const Pairs = Type.Array(Type.Array(Text, { minItems: 2, maxItems: 2 }));

export const EchoSchema = Type.Object({
  method: Text,
  path: Type.String({ description: "As sent, not decoded" }),
  query_string: Type.String({ description: "As sent, without the question mark" }),
  query: Values,
  headers: HeadersSchema,
  cookies: Values,
  client_ip: Text,
  peer_ip: TextOrNull,
  timestamp: Type.String({ description: "RFC 3339" }),
  jwt: Type.Optional(
    Type.Object(
      {
        header: Type.Unknown(),
        claims: Type.Unknown(),
        expired: Type.Union([Type.Boolean(), Type.Null()]),
        verified: Type.Literal(false),
      },
      { description: "The bearer token, decoded but not verified" },
    ),
  ),
  body_bytes: Type.Union([Type.Integer(), Type.Null()], { description: "Null if the runtime hid the body" }),
  body_text: Type.Optional(Text),
  body_base64: Type.Optional(Text),
  body_decoded: Type.Optional(Type.String({ description: "The text, with encoding and charset undone" })),
  body_json: Type.Optional(Type.Unknown()),
  form: Type.Optional(Values),
  files: Type.Optional(Type.Array(FileSchema)),
  trailers: Type.Optional(Pairs),
  may_differ: Type.Optional(Type.Array(Text, { description: "Fields that the engine may have changed" })),
  warnings: Type.Optional(Type.Array(WarningSchema, { minItems: 1 })),
});

/** What the wire port and /raw answer. */
export const WireEchoSchema = Type.Object({
  ...EchoSchema.properties,
  target: Text,
  version: Text,
  header_lines: Pairs,
  trailers: Pairs,
  chunks: Type.Optional(Type.Array(Type.Integer())),
  raw_base64: Type.Optional(Text),
  connection: Type.Object({ id: Type.Integer(), request: Type.Integer() }),
  proxy_protocol: Type.Optional(Type.Object({ version: Type.Integer(), raw_base64: Text })),
});

export type EchoFile = Static<typeof FileSchema>;
export type Echo = Static<typeof EchoSchema> & { body_json?: RawJson };
