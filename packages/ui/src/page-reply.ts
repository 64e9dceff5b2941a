import { type Reply, reply } from "@wirebin/core";

/** A page under its content security policy. Its URL may hold the token, so it is neither cached nor a referrer. */
export function pageReply(
  html: string,
  policy: string,
  status = 200,
  extraHeaders: Record<string, string> = {},
): Reply {
  const headers = {
    ...extraHeaders,
    "content-type": "text/html; charset=utf-8",
    "content-security-policy": policy,
    "cache-control": "no-store",
    "referrer-policy": "no-referrer",
  };
  return reply(html, { status, headers });
}
