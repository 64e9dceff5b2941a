import { Type } from "@sinclair/typebox";
import type { BinReply } from "@wirebin/core";
import {
  addCallerHeaders,
  describeRequest,
  faultReply,
  HttpError,
  isPreflight,
  json,
  type Limits,
  noteCap,
  type Reply,
  reply,
  valuesOf,
  withAsSent,
} from "@wirebin/core";
import { clock, type Endpoint, endpoint, limits, stopping } from "@wirebin/kit";
import { bins } from "../bins.ts";
import type { Bin } from "../stores/store.ts";

export const BinParams = Type.Object({ id: Type.String() });

export const capture: Endpoint = endpoint({
  method: "ANY",
  path: ["/b/:id", "/b/:id/*"],
  summary: "Stores the request, then sends the bin's reply",
  input: { params: BinParams },
  policy: { answersPreflight: true, seesRefusals: true },
  needs: { bins, clock, limits, stopping },
  async handle({ request, params }, { bins, clock, limits, stopping }) {
    const store = async (): Promise<[Bin, number]> => {
      const echo = await describeRequest(request, clock.now());
      const asSent = request.incoming.asSent?.();
      const bin = await bins.find(params.id);
      return [bin, await bins.capture(bin, asSent ? withAsSent(echo, asSent) : echo)];
    };
    const [bin, id] = await store().catch((error: unknown) => {
      if (error instanceof HttpError && error.status !== 404)
        bins.countRefusal(params.id, error.status, error.message);
      throw error;
    });
    // A preflight has to succeed, or the request that it announces is never sent.
    if (isPreflight(request)) return reply(null, { status: 204 });
    const ms = Math.min(bin.reply.delay_ms, limits.maxDelayMs);
    if (ms > 0) await clock.sleep(ms, request.signal);
    if (bin.reply.fault) return faultReply(request, bin.reply.fault, { clock, limits, stopping });
    return noteCap(toReply(bin.reply, id, limits), bin.reply.delay_ms, ms);
  },
});

/** The reply that a bin gives to a capture. Throws if its headers are not allowed. */
export function toReply({ status, headers, body }: BinReply, id: number, limits: Limits): Reply {
  const lines = Object.entries<string | string[]>(headers).flatMap(([name, all]) =>
    valuesOf(all).map((value) => [name, value] as const),
  );
  return addCallerHeaders(body === null ? json({ id }, { status }) : reply(body, { status }), lines, limits);
}
