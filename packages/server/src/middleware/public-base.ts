import { type HttpRequest, isHost, type PublicBase, parseForwarded, requestOrigin } from "@wirebin/core";
import { type DirectMiddleware, direct } from "@wirebin/kit";
import { type Subnet, trustedProxies } from "../access/trusted-proxies.ts";

/** Plain segments only, so that it is safe in a header or a page, and cannot name another host. */
const PLAIN_PATH = /^(\/[\w~-][\w.~-]*)*$/;

/** Tells each request under which URL its client reaches us: `--public-url`, or else what a trusted proxy says. */
export function publicBase(
  url: string | undefined,
  prefix: string,
  proxies: readonly Subnet[],
): DirectMiddleware {
  const fixed = url === undefined ? undefined : baseOf(url, prefix);
  const isTrusted = trustedProxies(proxies);
  return direct((next) => (request) => {
    request.publicBase = fixed ?? (isTrusted(request.peerIp ?? "") ? forwardedBase(request) : undefined);
    return next(request);
  });
}

/** A URL that already ends in the prefix does not get it twice. */
export function baseOf(url: string, prefix: string): PublicBase {
  const { origin, pathname } = new URL(url);
  const path = pathname.replace(/\/$/, "");
  return { origin, path: path.endsWith(prefix) ? path.slice(0, path.length - prefix.length) : path };
}

function forwardedBase(request: HttpRequest): PublicBase {
  const first = (name: string): string | undefined => request.header(name)?.split(",", 1)[0]?.trim();
  const [hop] = parseForwarded(request.header("forwarded") ?? "").hops;
  const [ownScheme, ownHost] = requestOrigin(request).split("://");
  const scheme = /^https?$/i.test(hop?.proto ?? "") ? hop?.proto?.toLowerCase() : ownScheme;
  const host = [hop?.host, first("x-forwarded-host")].find((each) => isHost(each ?? "")) ?? ownHost;
  const path = (first("x-forwarded-prefix") ?? "").replace(/\/$/, "");
  return { origin: `${scheme}://${host}`, path: PLAIN_PATH.test(path) ? path : "" };
}
