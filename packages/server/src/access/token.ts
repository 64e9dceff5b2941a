import { HttpError, isPreflight, reply, safeEqual, valuesOf } from "@wirebin/core";
import type { Middleware } from "@wirebin/kit";

/** Lets in only requests that have the token, and those for an endpoint whose meta has `isOpen`. */
export function requireToken(token: string): Middleware {
  return (request, next) => {
    if (request.route?.meta.isOpen || safeEqual(request.headers["x-wirebin-token"] ?? "", token))
      return next();
    // A token has no spaces, so a space was a + that the sender did not encode.
    if (valuesOf(request.query.wirebin_token).some((sent) => safeEqual(sent.replaceAll(" ", "+"), token)))
      return next();
    // A browser sends no header of ours with a preflight. This answer shows and stores nothing.
    if (isPreflight(request)) return reply(null, { status: 204 });
    const headers = { "www-authenticate": 'ApiKey realm="wirebin"' };
    return new HttpError(401, "Send this server's token as X-Wirebin-Token or ?wirebin_token=", {
      headers,
    }).toReply();
  };
}
