import {
  claimedOrigin,
  type Dict,
  type FindPublicBase,
  isHost,
  type PublicBase,
  parseForwarded,
} from "@wirebin/core";
import { type DirectMiddleware, direct } from "@wirebin/kit";
import { trustedProxies } from "../access/trusted-proxies.ts";
import type { Settings } from "../settings/table.ts";

/** Plain segments only, so that it is safe in a header or a page, and cannot name another host. */
const PLAIN_PATH = /^(\/[\w~-][\w.~-]*)*$/;
const PORT = /:\d+$/;

/** Goes by `--public-url`, or else by what a trusted proxy says. Undefined if neither is set. */
export function publicBaseFinder({
  publicUrl,
  prefix = "",
  trustProxy,
}: Settings): FindPublicBase | undefined {
  if (publicUrl !== undefined) {
    const fixed = baseOf(publicUrl, prefix);
    return () => fixed;
  }
  if (!trustProxy) return undefined;
  const isTrusted = trustedProxies(trustProxy);
  return (peerIp, headers, ownScheme) =>
    isTrusted(peerIp ?? "") ? forwardedBase(headers, ownScheme) : undefined;
}

/** Tells each request under which URL its client reaches us. */
export function publicBase(find: FindPublicBase): DirectMiddleware {
  return direct((next) => (request) => {
    request.publicBase = find(request.peerIp, request.headers, request.incoming.scheme);
    return next(request);
  });
}

/** A URL that already ends in the prefix does not get it twice. */
export function baseOf(url: string, prefix: string): PublicBase {
  const { origin, pathname } = new URL(url);
  const path = pathname.replace(/\/$/, "");
  return { origin, path: path.endsWith(prefix) ? path.slice(0, path.length - prefix.length) : path };
}

function forwardedBase(headers: Dict<string>, ownScheme: string): PublicBase {
  const first = (name: string): string | undefined => headers[name]?.split(",", 1)[0]?.trim();
  const [hop] = parseForwarded(headers.forwarded ?? "").hops;
  const [claimedScheme, ownHost = ""] = claimedOrigin(headers, ownScheme).split("://");
  const scheme = /^https?$/i.test(hop?.proto ?? "") ? hop?.proto?.toLowerCase() : claimedScheme;
  const forwardedHost = [hop?.host, first("x-forwarded-host")].find((each) => isHost(each ?? ""));
  const host = PORT.test(forwardedHost ?? "")
    ? forwardedHost
    : withPort(forwardedHost ?? ownHost, first("x-forwarded-port"));
  const path = (first("x-forwarded-prefix") ?? "").replace(/\/$/, "");
  return { origin: `${scheme}://${host}`, path: PLAIN_PATH.test(path) ? path : "" };
}

/** Ports 80 and 443 are left out: each is either the scheme's own, or that of a hop behind the one that ended TLS. */
function withPort(host: string, port = ""): string {
  const isUsable = /^[1-9]\d*$/.test(port) && Number(port) <= 65_535 && port !== "80" && port !== "443";
  return isUsable ? `${host.replace(PORT, "")}:${port}` : host;
}
