import type { Limits } from "../system.ts";
import { toByteString } from "../text/bytes.ts";
import { append, dict, type MultiDict, valuesOf } from "../text/dict.ts";
import { HttpError, invalid } from "./errors.ts";
import type { Reply } from "./reply.ts";
import { percentDecode } from "./url-encoded.ts";

const MAX_HEADERS = 100;
/** Headers that frame the reply or the connection. A wrong one would garble the next reply too. */
const FRAMING = /^(content-length|transfer-encoding|connection|keep-alive|upgrade|trailer)$/;

/** Whether a text may be the name of a header or a cookie. */
export function isToken(text: string): boolean {
  return /^[!#$%&'*+.^`|~\w-]+$/.test(text);
}

/** Keeps a reply that a caller shaped from running as script in our origin, whatever its type. */
export function sandboxed(reply: Reply): Reply {
  const { headers } = reply;
  // A further policy can only forbid more, so the caller's own may stay.
  const policies = valuesOf(headers["content-security-policy"]).join(", ");
  if (!/^sandbox(,|$)/.test(policies))
    headers["content-security-policy"] = policies === "" ? "sandbox" : `sandbox, ${policies}`;
  headers["x-content-type-options"] = "nosniff";
  return reply;
}

/** The one way by which a caller's text gets into reply headers. It replaces ours of the same name. */
export function addCallerHeaders(
  reply: Reply,
  lines: readonly (readonly [string, string])[],
  { redirectHosts }: Pick<Limits, "redirectHosts">,
): Reply {
  if (lines.length > MAX_HEADERS)
    throw new HttpError(400, `A reply may have at most ${MAX_HEADERS} headers of the caller's`);
  const added: MultiDict = dict();
  for (const [sent, text] of lines) {
    const name = sent.toLowerCase();
    const value = toByteString(text).replace(/^ +| +$/g, "");
    if (!isToken(sent) || name === "__proto__") throw invalid("reply", sent, "is not a valid header name");
    if (FRAMING.test(name)) throw invalid("reply", sent, "frames the reply, so only the server sets it");
    if (/[^\t -~\x80-\xff]/.test(value))
      throw invalid("reply", sent, "must not have a line break or another control character");
    // Two lines might be joined into one target that neither of them names.
    if (
      redirectHosts &&
      /^(location|refresh)$/.test(name) &&
      (name in added || !isAllowedRedirect(targetOf(name, value), redirectHosts))
    ) {
      throw new HttpError(403, `Redirects may only go to ${redirectHosts.join(", ")} (--allow-redirects-to)`);
    }
    append(added, name, value);
  }
  Object.assign(reply.headers, added);
  return sandboxed(reply);
}

function targetOf(name: string, value: string): string {
  return name === "location"
    ? value
    : value.replace(/^[\d.]*\s*[;,]?\s*(url\s*=\s*)?/i, "").replace(/^['"]|['"]$/g, "");
}

/**
 * Whether a target is a path on this server, or plainly on a listed host. Clients disagree on odd
 * URLs, so those are refused rather than parsed, also when only decoding makes them odd.
 */
export function isAllowedRedirect(target: string, hosts: readonly string[] | undefined): boolean {
  if (!hosts) return true;
  const [, host, port = ""] =
    /^(?:https?:)?\/\/([\w.-]+|\[[\da-f:]+\])(:\d+)?(?:[/?#]|$)/i.exec(target) ?? [];
  if (host) return hosts.includes(host.toLowerCase()) || hosts.includes(host.toLowerCase() + port);
  const decoded = percentDecode(percentDecode(target.split(/[?#]/, 1)[0] as string));
  return !/^[^/]*:|^\/\/|\\/.test(decoded.replace(/[^!-~]/g, ""));
}
