import {
  addCallerHeaders,
  type BinReply,
  type FaultTiming,
  faultReply,
  HttpError,
  type HttpRequest,
  json,
  type Limits,
  type Outcome,
  type Reply,
  reply,
  requireFault,
  valuesOf,
} from "@wirebin/core";

/** What `faultReply` gives as the status of a fault that sends none. */
const NO_REPLY = 444;

/** The reply that a bin gives to a capture. Throws if its headers are not allowed. */
export function toReply({ status, headers, body }: BinReply, id: number, limits: Limits): Reply {
  const lines = Object.entries<string | string[]>(headers).flatMap(([name, all]) =>
    valuesOf(all).map((value) => [name, value] as const),
  );
  return addCallerHeaders(body === null ? json({ id }, { status }) : reply(body, { status }), lines, limits);
}

/** What the sender is going to get, which is an error if this server cannot give the reply. */
export async function foresee(
  request: HttpRequest,
  wanted: BinReply,
  timing: FaultTiming & { limits: Limits },
): Promise<Pick<Outcome, "reply_status" | "reply_fault">> {
  const { fault } = wanted;
  try {
    if (!fault) return { reply_status: toReply(wanted, 0, timing.limits).status };
    requireFault(request, fault);
    // Only for `hang` does `faultReply` wait.
    const status = fault === "hang" ? NO_REPLY : (await faultReply(request, fault, timing)).status;
    return { reply_status: status === NO_REPLY ? null : status, reply_fault: fault };
  } catch (error) {
    if (error instanceof HttpError) return { reply_status: error.status };
    throw error;
  }
}
