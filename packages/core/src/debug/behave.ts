import { Type } from "@sinclair/typebox";
import { json } from "../http/reply.ts";
import { type Endpoint, endpoint } from "../kit/endpoint.ts";
import { clock, limits } from "../providers.ts";
import { noteCap } from "./generate.ts";

export const StatusSchema = Type.Object({ status: Type.Integer() });
export const DelaySchema = Type.Object({ delayed_ms: Type.Integer() });

export const status: Endpoint = endpoint({
  method: "ANY",
  path: "/status/:code",
  summary: "Answers with that status",
  input: { params: Type.Object({ code: Type.Integer({ minimum: 200, maximum: 599 }) }) },
  output: StatusSchema,
  handle: ({ params }) => json({ status: params.code }, { status: params.code }),
});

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
