import { Type } from "@sinclair/typebox";
import { describeHeaders } from "../echo/describe.ts";
import { HeadersSchema } from "../echo/schema.ts";
import { clientIp, forwardedFor } from "../http/client-ip.ts";
import { json } from "../http/reply.ts";
import { type Endpoint, endpoint } from "../kit/endpoint.ts";

export const HeadersReplySchema = Type.Object({ headers: HeadersSchema });

export const IpSchema = Type.Object({
  ip: Type.String(),
  source: Type.Union(["x-forwarded-for", "x-real-ip", "peer", "unknown"].map((name) => Type.Literal(name))),
  peer_ip: Type.Union([Type.String(), Type.Null()]),
  forwarded_for: Type.Array(Type.String()),
});

export const headers: Endpoint = endpoint({
  path: "/headers",
  summary: "The request's headers",
  output: HeadersReplySchema,
  handle: ({ request }) => json({ headers: describeHeaders(request.headers) }),
});

export const ip: Endpoint = endpoint({
  path: "/ip",
  summary: "The client's address, and how it was found",
  output: IpSchema,
  handle: ({ request: { headers, peerIp } }) =>
    json({ ...clientIp(headers, peerIp), peer_ip: peerIp, forwarded_for: forwardedFor(headers) }),
});
