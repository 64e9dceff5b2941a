import type { HttpRequest } from "@wirebin/core";
import { isPreflight, type Reply, type ReplyHeaders, reply, valuesOf } from "@wirebin/core";
import type { Middleware } from "@wirebin/kit";

/**
 * Allows every origin without credentials (`*`), or the listed ones with them. A preflight is
 * answered here, so that it succeeds even for `/status/500`, unless the endpoint's meta has
 * `answersPreflight`. An endpoint with `cors: false` is left alone.
 */
export function cors(origins: "*" | readonly string[]): Middleware {
  return async (request, next) => {
    const meta = request.route?.meta;
    if (meta?.cors === false) return next();
    const { origin } = request.headers;
    const preflight = isPreflight(request);
    const response: Reply =
      preflight && !meta?.answersPreflight ? reply(null, { status: 204 }) : await next();
    const { headers } = response;
    if (origins === "*") {
      headers["access-control-allow-origin"] ??= "*";
      if (origin !== undefined) headers["access-control-expose-headers"] ??= "*";
    } else {
      headers.vary = [...valuesOf(headers.vary), "Origin"].join(", ");
      if (origin === undefined || !origins.includes(origin)) return response;
      // With credentials, browsers take `*` as a name.
      headers["access-control-expose-headers"] ??= Object.keys(headers).join(", ");
      headers["access-control-allow-origin"] ??= origin;
      headers["access-control-allow-credentials"] ??= "true";
    }
    if (preflight) allowAsked(request, headers);
    return response;
  };
}

function allowAsked(request: HttpRequest, headers: ReplyHeaders): void {
  const names = request.headers["access-control-request-headers"];
  headers["access-control-allow-methods"] = request.headers["access-control-request-method"] ?? "";
  if (names) headers["access-control-allow-headers"] = names;
}
