import type { Dict } from "../text/dict.ts";
import type { HttpRequest, PublicBase } from "./request.ts";

/** Under which URL a client reached us, if `--public-url` or a trusted proxy tells. */
export type FindPublicBase = (
  peerIp: string | null,
  headers: Dict<string>,
  ownScheme: string,
) => PublicBase | undefined;

/** The scheme and host that the client used, as far as the headers tell. For display, never for trust. */
export function requestOrigin(request: HttpRequest): string {
  return claimedOrigin(request.headers, request.incoming.scheme);
}

/** The same by headers alone. `ownScheme` is that of the connection. */
export function claimedOrigin(headers: Dict<string>, ownScheme: string): string {
  const { "x-forwarded-proto": proto, "x-forwarded-protocol": protocol, "x-forwarded-ssl": ssl } = headers;
  const forwarded = (proto ?? protocol ?? (ssl === "on" ? "https" : "")).split(",")[0]?.trim().toLowerCase();
  const scheme = forwarded === "http" || forwarded === "https" ? forwarded : ownScheme;
  const host = headers.host ?? "";
  return `${scheme}://${isHost(host) ? host : "localhost"}`;
}

/** Whether a text is a plain host name or address, perhaps with a port. */
export function isHost(text: string): boolean {
  return /^([\w.-]+|\[[\da-f:.]+\])(:\d+)?$/i.test(text);
}

/** A path of this server as the client has to ask for it, which differs behind a proxy that adds to it. */
export function publicPath(request: HttpRequest, path: string): string {
  return (request.publicBase?.path ?? "") + path;
}

/** Likewise, as a whole URL. */
export function publicUrl(request: HttpRequest, path: string): string {
  return (request.publicBase?.origin ?? requestOrigin(request)) + publicPath(request, path);
}
