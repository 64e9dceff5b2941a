import { HttpError, isBrowser, isPreflight, reply, safeEqual, valuesOf } from "@wirebin/core";
import { type DirectMiddleware, direct } from "@wirebin/kit";
import { tokenPage } from "@wirebin/ui";

/**
 * Lets in only requests that have the token, and those for an endpoint whose policy exempts it.
 * A browser's 401 is a page that asks for the token.
 */
export function requireToken(token: string): DirectMiddleware {
  return direct((next) => (request) => {
    const policy = request.route?.policy;
    if (
      policy?.isOpen ||
      policy?.hasOwnCredential ||
      safeEqual(request.headers["x-wirebin-token"] ?? "", token)
    )
      return next(request);
    // A token has no spaces, so a space was a + that the sender did not encode.
    if (valuesOf(request.query.wirebin_token).some((sent) => safeEqual(sent.replaceAll(" ", "+"), token)))
      return next(request);
    // A browser sends no header of ours with a preflight. This answer shows and stores nothing.
    if (isPreflight(request)) return reply(null, { status: 204 });
    const headers = { "www-authenticate": 'ApiKey realm="wirebin"' };
    // Some libraries, such as Java's, ask for HTML too, but only a browser that navigates sends this header.
    const isNavigation = isBrowser(request) && request.headers["upgrade-insecure-requests"] === "1";
    if (request.method === "GET" && isNavigation) return tokenPage(headers);
    return new HttpError(401, "Send this server's token as X-Wirebin-Token or ?wirebin_token=", {
      headers,
    }).toReply();
  });
}
