import { Type } from "@sinclair/typebox";
import { DelaySchema, json, noteCap } from "@wirebin/core";
import { clock, type Endpoint, endpoint, limits } from "@wirebin/kit";

/** Capped, so that a typo cannot hold a connection for days. */
export const delay: Endpoint = endpoint({
  method: "ANY",
  path: "/delay/:ms",
  summary: "Answers after that many milliseconds",
  parameterDocs: { path: { ms: "Milliseconds to wait, up to --max-delay" }, examples: { ms: 500 } },
  input: { params: Type.Object({ ms: Type.Integer({ minimum: 0 }) }) },
  output: DelaySchema,
  needs: { clock, limits },
  async handle({ params, request }, { clock, limits }) {
    const ms = Math.min(params.ms, limits.maxDelayMs);
    await clock.sleep(ms, request.signal);
    return noteCap(json({ delayed_ms: ms }), params.ms, ms);
  },
});
