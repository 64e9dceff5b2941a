import { type HttpRequest, isPreflight, type Redactor } from "@wirebin/core";
import { httpbinCors } from "@wirebin/httpbin";
import type { Middleware } from "@wirebin/kit";
import { type DirectMiddleware, direct } from "@wirebin/kit";
import { rateLimit } from "../access/rate-limit.ts";
import { requireToken } from "../access/token.ts";
import { requestLog } from "../log/request-log.ts";
import type { Settings } from "../settings/table.ts";
import { cors } from "./cors.ts";
import { pretty } from "./pretty.ts";
import { publicBase, publicBaseFinder } from "./public-base.ts";

interface Parts {
  readonly metrics: DirectMiddleware | undefined;
  readonly redactor: Redactor | undefined;
  logLine(text: string): void;
}

/** The layers that the settings ask for, outermost first. One that is off is not there at all. */
export function middlewareFor(
  settings: Settings,
  { metrics, redactor, logLine }: Parts,
): (Middleware | DirectMiddleware)[] {
  const { log, logEcho = false, cors: origins, compat, rateLimit: rate, trustProxy, token } = settings;
  const findPublicBase = publicBaseFinder(settings);
  const limit = rate && rateLimit(rate, trustProxy ?? [], () => performance.now());
  const limitWhere = (applies: (request: HttpRequest) => boolean): DirectMiddleware | undefined =>
    limit &&
    direct((next) => {
      const limited = limit.wrap(next);
      return (request) => (applies(request) ? limited(request) : next(request));
    });
  return [
    log !== "off" && requestLog({ format: log, withEcho: logEcho, redactor, line: logLine }),
    metrics,
    findPublicBase && publicBase(findPublicBase),
    // Before CORS, which answers most preflights itself.
    limitWhere(isPreflight),
    origins !== "off" && (compat && !origins ? httpbinCors : cors(origins ?? "*")),
    pretty(settings.pretty ?? false),
    // After CORS, so that a page can read its 429, and before the token, so that guessing it is limited too.
    limitWhere((request) => !isPreflight(request)),
    token && requireToken(token),
  ].filter((layer) => typeof layer === "function" || typeof layer === "object");
}
