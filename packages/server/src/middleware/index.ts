import { isPreflight, type Redactor } from "@wirebin/core";
import { httpbinCors } from "@wirebin/httpbin";
import type { Middleware } from "@wirebin/kit";
import { rateLimit } from "../access/rate-limit.ts";
import { requireToken } from "../access/token.ts";
import { redactStderr } from "../log/console.ts";
import { requestLog } from "../log/request-log.ts";
import type { Settings } from "../settings/table.ts";
import { cors } from "./cors.ts";
import { pretty } from "./pretty.ts";

interface Parts {
  readonly metrics: Middleware | undefined;
  readonly redactor: Redactor | undefined;
  logLine(text: string): void;
}

/** The layers that the settings ask for, outermost first. One that is off is not there at all. */
export function middlewareFor(settings: Settings, { metrics, redactor, logLine }: Parts): Middleware[] {
  const { log, logEcho = false, cors: origins, compat, rateLimit: rate, trustProxy, token } = settings;
  if (trustProxy && !rate) throw new Error("--trust-proxy: it only affects --rate-limit, which is not set");
  redactStderr(redactor);
  const limit = rate && rateLimit(rate, trustProxy ?? [], () => performance.now());
  const limitPreflights: Middleware | undefined =
    limit && ((request, next) => (isPreflight(request) ? limit(request, next) : next()));
  const limitOthers: Middleware | undefined =
    limit && ((request, next) => (isPreflight(request) ? next() : limit(request, next)));
  return [
    log !== "off" && requestLog({ format: log, withEcho: logEcho, redactor, line: logLine }),
    metrics,
    // Before CORS, which answers most preflights itself.
    limitPreflights,
    origins !== "off" && (compat && !origins ? httpbinCors : cors(origins ?? "*")),
    pretty(settings.pretty ?? false),
    // After CORS, so that a page can read its 429, and before the token, so that guessing it is limited too.
    limitOthers,
    token && requireToken(token),
  ].filter((layer) => typeof layer === "function");
}
