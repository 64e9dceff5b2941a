// Notices a `--forward` that leads back to the bin that is being followed.
import { hideSenderSecrets, percentDecode } from "@wirebin/core";
import type { BinAddress, Capture } from "./bin-client.ts";

export const LOOP_MESSAGE = "--forward: that is the bin itself, so each request would go round for ever";

/** Whether a URL is the bin's own or its sender URL, or lies below one, on the host of the bin's page. */
export function isUrlOfBin(url: URL, { base, id }: BinAddress): boolean {
  const given = percentDecode(`${url.origin}${url.pathname}/`);
  return ["b", "s"].some((route) => given.startsWith(percentDecode(`${base}/${route}/${id}/`)));
}

/**
 * Whether a capture shows that a URL leads to the bin, since it came through that very host and path.
 * This finds the bin under any other name of its host, such as `localhost` for `127.0.0.1`.
 */
export function arrivedThrough({ headers, path }: Capture, url: URL, { id }: BinAddress): boolean {
  const { host, "x-forwarded-host": forwardedHost }: Partial<Record<string, string>> = headers;
  if (host?.toLowerCase() !== url.host && forwardedHost?.toLowerCase() !== url.host) return false;
  const route = routeIn(path, id);
  return route !== undefined && route === routeIn(hideSenderSecrets(url.pathname), id);
}

/** `/b/ID` or `/s/ID/[token]`, after whatever prefix, since a proxy may add or remove one. */
function routeIn(path: string, id: string): string | undefined {
  const decoded = percentDecode(`${path}/`);
  return [`/b/${id}/`, `/s/${id}/[token]/`].find((route) => decoded.includes(route));
}
