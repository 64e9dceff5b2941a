import { type Echo, type FindPublicBase, isHost, type Outcome } from "@wirebin/core";
import { harEntry } from "@wirebin/core/text/har";
import { withoutJsonView } from "./stored-echo.ts";
import type { Capture } from "./stores/store.ts";

/** A stored capture as a HAR entry. `ownOrigin` stands in for what it does not say of its scheme and host. */
export function harEntryOf(
  { id, echo }: Capture,
  ownOrigin: string,
  findPublicBase?: FindPublicBase,
): object {
  const sent: Echo & Outcome = JSON.parse(withoutJsonView(echo));
  return harEntry(id, sent, rootOf(sent, ownOrigin, findPublicBase));
}

/** What precedes the path in the URL that the sender called: the public one, if that is known. */
function rootOf({ headers, peer_ip }: Echo, ownOrigin: string, findPublicBase?: FindPublicBase): string {
  const { host = "", "x-forwarded-proto": forwarded = "" }: Partial<Record<string, string>> = headers;
  const [ownScheme = "", ownHost] = ownOrigin.split("://");
  const scheme = /^https?\b/.exec(forwarded)?.[0] ?? ownScheme;
  const base = findPublicBase?.(peer_ip, headers, ownScheme);
  return base ? base.origin + base.path : `${scheme}://${isHost(host) ? host : ownHost}`;
}
