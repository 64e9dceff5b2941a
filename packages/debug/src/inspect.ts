import { clientIp, describeHeaders, forwardedFor, HeadersReplySchema, IpSchema, json } from "@wirebin/core";
import { type Endpoint, endpoint } from "@wirebin/kit";

export const headers: Endpoint = endpoint({
  path: "/headers",
  summary: "The request's headers",
  output: HeadersReplySchema,
  handle: ({ request }) => json({ headers: describeHeaders(request.headers) }),
});

export const ip: Endpoint = endpoint({
  path: "/ip",
  summary: "The client's address, and how it was found",
  parameterDocs: {
    header: {
      "X-Forwarded-For": "The addresses that proxies claim; the first counts as the client",
      "X-Real-IP": "The client's address, if X-Forwarded-For names none",
    },
  },
  output: IpSchema,
  handle: ({ request: { headers, peerIp } }) =>
    json({ ...clientIp(headers, peerIp), peer_ip: peerIp, forwarded_for: forwardedFor(headers) }),
});
