import { andThen, indentJson, isBrowser, type Reply } from "@wirebin/core";
import { type DirectMiddleware, direct } from "@wirebin/kit";

/** Indents JSON replies for browsers, or for everyone. */
export function pretty(always: boolean): DirectMiddleware {
  return direct(
    (next) => (request) => (always || isBrowser(request) ? andThen(next(request), indent) : next(request)),
  );
}

function indent(reply: Reply): Reply {
  if (reply.isJson && typeof reply.body === "string") reply.body = indentJson(reply.body);
  return reply;
}
