import { bareAddress, forwardedFor, HttpError, type HttpRequest } from "@wirebin/core";
import { type DirectMiddleware, direct } from "@wirebin/kit";
import { clientNetwork } from "./client-network.ts";
import { type Subnet, trustedProxies } from "./trusted-proxies.ts";

export interface Rate {
  readonly count: number;
  readonly windowMs: number;
}

/** Past this many clients, the window that began first is forgotten. */
const MAX_CLIENTS = 100_000;

/** Allows each client so many requests per window, which begins with its first. */
export function rateLimit(
  { count, windowMs }: Rate,
  proxies: readonly Subnet[],
  now: () => number,
): DirectMiddleware {
  const clientOf = clientFinder(proxies);
  // In the order in which they began, and so in the order in which they end.
  const windows = new Map<string, { endsAt: number; used: number }>();
  return direct((next) => (request) => {
    if (request.route?.policy.isOpen) return next(request);
    const client = clientNetwork(clientOf(request));
    const time = now();
    let window = windows.get(client);
    if (!window || window.endsAt <= time) {
      for (const [key, { endsAt }] of windows) {
        if (endsAt > time && windows.size < MAX_CLIENTS) break;
        windows.delete(key);
      }
      window = { endsAt: time + windowMs, used: 0 };
      windows.set(client, window);
    }
    if (++window.used <= count) return next(request);
    const headers = { "retry-after": String(Math.ceil((window.endsAt - time) / 1000)) };
    return new HttpError(429, `The limit is ${count} requests in ${windowMs / 1000} s (--rate-limit)`, {
      headers,
    }).toReply();
  });
}

/** The peer or, from the right, the first forwarded address that is not a trusted proxy's. */
function clientFinder(proxies: readonly Subnet[]): (request: HttpRequest) => string {
  if (proxies.length === 0) return (request) => request.peerIp ?? "";
  const { isIP } = process.getBuiltinModule("node:net");
  const isTrusted = trustedProxies(proxies);
  return ({ peerIp, headers }) => {
    const hops = forwardedFor(headers);
    let client = peerIp ?? "";
    while (isTrusted(client)) {
      // Some proxies add the port, which would give each connection a limit of its own.
      const hop = bareAddress((hops.pop() ?? "").replace(/^\[(.*)\](:\d+)?$|^([\d.]+):\d+$/, "$1$3"));
      if (hop.length > 45 || !isIP(hop)) break;
      client = hop;
    }
    return client;
  };
}
