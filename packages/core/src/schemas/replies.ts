// The JSON of the plain debug replies.
import { Type } from "@sinclair/typebox";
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
