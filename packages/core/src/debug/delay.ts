import { Type } from "@sinclair/typebox";
import { json } from "../http/reply.ts";
import { type Endpoint, endpoint } from "../kit/endpoint.ts";
import { clock, limits } from "../providers.ts";
import { noteCap } from "./generate.ts";

export const DelaySchema = Type.Object({ delayed_ms: Type.Integer() });

/** Capped, so that a typo cannot hold a connection for days. */
export const delay: Endpoint = endpoint({
  method: "ANY",
  path: "/delay/:ms",
  summary: "Answers after that many milliseconds",
  input: { params: Type.Object({ ms: Type.Integer({ minimum: 0 }) }) },
  output: DelaySchema,
  needs: { clock, limits },
  async handle({ params, request }, { clock, limits }) {
    const ms = Math.min(params.ms, limits.maxDelayMs);
    await clock.sleep(ms, request.signal);
    return noteCap(json({ delayed_ms: ms }), params.ms, ms);
  },
});
