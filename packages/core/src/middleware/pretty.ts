import type { HttpRequest } from "../http/request.ts";
import type { Middleware } from "../kit/endpoint.ts";
import { indentJson } from "../text/json-text.ts";

/** Whether a person is looking: browsers ask for HTML when they navigate. */
export function isBrowser(request: HttpRequest): boolean {
  return request.headers.accept?.includes("text/html") ?? false;
}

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
