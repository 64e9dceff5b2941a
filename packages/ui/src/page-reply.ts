import { type Reply, reply } from "@wirebin/core";

/** A page under its content security policy. Its URL may hold the token, so it is neither cached nor a referrer. */
export function pageReply(html: string, policy: string): Reply {
  const headers = {
    "content-type": "text/html; charset=utf-8",
    "content-security-policy": policy,
    "cache-control": "no-store",
    "referrer-policy": "no-referrer",
  };
  return reply(html, { headers });
}
