import { type Reply, type ReplyHeaders, reply } from "@wirebin/core";

export const HTML_TYPE = "text/html; charset=utf-8";

/** A reply with httpbin's default type, which it sends with an empty body too. */
export function html(text: string, status = 200, headers: ReplyHeaders = {}): Reply {
  return reply(text, { status, headers: { "content-type": HTML_TYPE, ...headers } });
}
