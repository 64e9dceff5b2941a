import { andThen, indentJson, isBrowser, type Reply, SegmentedText } from "@wirebin/core";
import { type DirectMiddleware, direct } from "@wirebin/kit";

/** `indentJson` leaves over 16 Mi characters as they are, and a character is three bytes at most. */
const MAX_INDENTED_BYTES = 3 * 16 * 1024 * 1024;

/** Indents JSON replies for browsers, or for everyone. */
export function pretty(always: boolean): DirectMiddleware {
  return direct((next) => (request) => {
    if (!always && !isBrowser(request)) return next(request);
    return andThen(next(request), (reply) => andThen(request.pause(), () => indent(reply)));
  });
}

function indent(reply: Reply): Reply {
  const { body, isJson } = reply;
  const isText =
    typeof body === "string" || (body instanceof SegmentedText && body.size <= MAX_INDENTED_BYTES);
  if (isJson && isText) reply.body = indentJson(String(body));
  return reply;
}
