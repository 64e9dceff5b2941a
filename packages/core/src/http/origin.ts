import type { HttpRequest } from "./request.ts";

/** The scheme and host that the client used, as far as the headers tell. For display, never for trust. */
export function requestOrigin(request: HttpRequest): string {
  const {
    "x-forwarded-proto": proto,
    "x-forwarded-protocol": protocol,
    "x-forwarded-ssl": ssl,
  } = request.headers;
  const forwarded = (proto ?? protocol ?? (ssl === "on" ? "https" : "")).split(",")[0]?.trim().toLowerCase();
  const scheme = forwarded === "http" || forwarded === "https" ? forwarded : request.incoming.scheme;
  const host = request.headers.host ?? "";
  return `${scheme}://${/^([\w.-]+|\[[\da-f:.]+\])(:\d+)?$/i.test(host) ? host : "localhost"}`;
}
