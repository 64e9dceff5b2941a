import { Type } from "@sinclair/typebox";
import { isPreflight, json, noteCap } from "@wirebin/core";
import { clock, type DirectMiddleware, direct, type Endpoint, endpoint, limits } from "@wirebin/kit";
import { html } from "./replies.ts";
import { bodyView, headView, originOf, titledHeaders } from "./view.ts";

const MAX_DELAY_MS = 10_000;

/** httpbin's versions of the three endpoints in which ours differ. */
export const compatEndpoints: readonly Endpoint[] = [
  endpoint({
    path: "/headers",
    summary: "The request's headers",
    handle: ({ request }) => json({ headers: titledHeaders(request) }),
  }),
  endpoint({
    path: "/ip",
    summary: "The client's address",
    parameterDocs: { header: { "X-Forwarded-For": "Shown in place of the peer's address" } },
    handle: ({ request }) => json({ origin: originOf(request) }),
  }),
  endpoint({
    method: "ANY",
    path: "/delay/:seconds",
    summary: "Answers after that many seconds",
    parameterDocs: {
      path: { seconds: "Seconds to wait, up to 10 and --max-delay" },
      examples: { seconds: 1 },
    },
    input: { params: Type.Object({ seconds: Type.Number({ minimum: 0 }) }) },
    needs: { clock, limits },
    async handle({ request, params }, { clock, limits }) {
      const view = { ...headView(request), ...(await bodyView(request)), json: undefined };
      const ms = Math.min(params.seconds * 1000, MAX_DELAY_MS, limits.maxDelayMs);
      await clock.sleep(ms, request.signal);
      return noteCap(json(view), params.seconds * 1000, ms);
    },
  }),
];

/** httpbin's CORS: every origin, with credentials. */
export const httpbinCors: DirectMiddleware = direct((next) => async (request) => {
  const policy = request.route?.policy;
  if (policy?.cors === false) return next(request);
  const reply =
    isPreflight(request) && !policy?.answersPreflight && !policy?.answersOptions
      ? html("")
      : await next(request);
  const { origin = "*", "access-control-request-headers": asked } = request.headers;
  Object.assign(reply.headers, {
    "access-control-allow-origin": origin,
    "access-control-allow-credentials": "true",
  });
  if (request.method !== "OPTIONS") return reply;
  reply.headers["access-control-allow-methods"] = "GET, POST, PUT, DELETE, PATCH, OPTIONS";
  reply.headers["access-control-max-age"] = "3600";
  if (asked !== undefined) reply.headers["access-control-allow-headers"] = asked;
  return reply;
});
