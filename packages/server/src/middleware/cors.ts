import type { HttpRequest } from "@wirebin/core";
import { andThen, isPreflight, type Reply, type ReplyHeaders, reply, valuesOf } from "@wirebin/core";
import { type DirectMiddleware, direct } from "@wirebin/kit";

/**
 * Allows every origin without credentials (`*`), or the listed ones with them. A preflight is
 * answered here, so that it succeeds even for `/status/500`, unless the endpoint's policy has
 * `answersPreflight`. An endpoint with `cors: false` is left alone.
 */
export function cors(origins: "*" | readonly string[]): DirectMiddleware {
  const allow = (request: HttpRequest, response: Reply): Reply => {
    const { origin } = request.headers;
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
    if (isPreflight(request)) allowAsked(request, headers);
    return response;
  };
  return direct((next) => (request) => {
    const policy = request.route?.policy;
    if (policy?.cors === false) return next(request);
    if (isPreflight(request) && !policy?.answersPreflight)
      return allow(request, reply(null, { status: 204 }));
    return andThen(next(request), (response) => allow(request, response));
  });
}

function allowAsked(request: HttpRequest, headers: ReplyHeaders): void {
  const names = request.headers["access-control-request-headers"];
  headers["access-control-allow-methods"] = request.headers["access-control-request-method"] ?? "";
  if (names) headers["access-control-allow-headers"] = names;
}
