// The JSON of the plain debug replies.
import { type TSchema, Type } from "@sinclair/typebox";
import { HeadersSchema } from "../echo/schema.ts";

const Text = Type.String();

export const HealthSchema = Type.Object({ status: Type.Literal("ok"), version: Text, runtime: Text });

export const IndexSchema = Type.Object({
  name: Type.Literal("wirebin"),
  version: Text,
  runtime: Text,
  engine: Text,
  endpoints: Type.Array(Type.Object({ methods: Type.Array(Text), path: Text, summary: Text })),
  content_encodings: Type.Array(Text),
  blind_spots: Type.Object({}, { additionalProperties: Text }),
});

export const DelaySchema = Type.Object({ delayed_ms: Type.Integer() });

export const UuidSchema = Type.Object({ uuid: Type.String() });

export const HeadersReplySchema = Type.Object({ headers: HeadersSchema });

export const IpSchema = Type.Object({
  ip: Type.String(),
  source: Type.Union(["x-forwarded-for", "x-real-ip", "peer", "unknown"].map((name) => Type.Literal(name))),
  peer_ip: Type.Union([Type.String(), Type.Null()]),
  forwarded_for: Type.Array(Type.String()),
});

const orNull = (schema: TSchema): TSchema => Type.Union([schema, Type.Null()]);
const Hops = Type.Array(Type.Object({}, { additionalProperties: Text }));

export const ConnectionSchema = Type.Object({
  hostname: Text,
  engine: Text,
  http_version: orNull(Text),
  local_ip: orNull(Text),
  local_port: orNull(Type.Integer()),
  peer_ip: orNull(Text),
  peer_port: orNull(Type.Integer()),
  id: orNull(Type.Integer()),
  request: orNull(Type.Integer()),
  proxy_protocol: orNull(Type.Object({})),
  tls: orNull(
    Type.Object({
      version: orNull(Text),
      cipher: orNull(Text),
      alpn: orNull(Text),
      server_name: orNull(Text),
      client_certificate: orNull(Type.Object({})),
    }),
  ),
  forwarded: Type.Object({
    forwarded: Hops,
    x_forwarded: Hops,
    via: Hops,
    client_certificates: Type.Optional(Type.Array(Type.Object({}))),
  }),
  warnings: Type.Optional(Type.Array(Type.Object({ code: Text, message: Text }))),
});
