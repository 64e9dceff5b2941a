import { indentJson, isBrowser } from "@wirebin/core";
import type { Middleware } from "@wirebin/kit";

/** Indents JSON replies for browsers, or for everyone. */
export function pretty(always: boolean): Middleware {
  return (request, next) => {
    if (!always && !isBrowser(request)) return next();
    return next().then((reply) => {
      if (reply.isJson && typeof reply.body === "string") reply.body = indentJson(reply.body);
      return reply;
    });
  };
}
