// What each fault sends, written once for all engines.
//
// A handler answers with `faultReply`, which does all the waiting and names the fault in the reply. An
// HTTP/1.x engine then sends a TCP reset for `reset`; for `stale` it sends the reply as usual and closes
// when the next request comes; for the rest it writes `faultBytes` and closes. Nothing of the caller's
// is in those bytes, so a fault cannot plant a reply in a connection that a proxy shares.
import type { Clock, Limits } from "../system.ts";
import { latin1Bytes } from "../text/bytes.ts";
import { HttpError } from "./errors.ts";
import { CORRUPT_GZIP, FAULT_TEXT, type Fault } from "./fault.ts";
import { json, type Reply } from "./reply.ts";
import type { HttpRequest } from "./request.ts";

/** What a fault needs in order to wait, and to know when to give up. */
export interface FaultTiming {
  readonly clock: Clock;
  readonly limits: Pick<Limits, "maxDelayMs">;
  readonly stopping: AbortSignal;
}

const SLOW_BYTE_MS = 50;
/** The status that nginx logs for a connection that it closed without a reply. */
const NO_REPLY = 444;

const head = (framing: string): string =>
  `HTTP/1.1 200 OK\r\ncontent-type: text/plain\r\n${framing}\r\nconnection: close\r\n\r\n`;
const CHUNKED = head("transfer-encoding: chunked");
const FIRST_CHUNK = `${FAULT_TEXT.length.toString(16)}\r\n${FAULT_TEXT}\r\n`;

/** The faults that begin as a 200, with one character per byte. */
const BROKEN_REPLIES: Partial<Record<Fault, { head: string; body: string }>> = {
  truncate: { head: head(`content-length: ${2 * FAULT_TEXT.length}`), body: FAULT_TEXT },
  "cut-chunk": { head: CHUNKED, body: FIRST_CHUNK },
  "bad-chunk": { head: CHUNKED, body: `${FIRST_CHUNK}xyz\r\n${FAULT_TEXT}\r\n0\r\n\r\n` },
  "bad-gzip": {
    head: head(`content-encoding: gzip\r\ncontent-length: ${CORRUPT_GZIP.length}`),
    body: String.fromCharCode(...CORRUPT_GZIP),
  },
  "slow-head": { head: head(`content-length: ${FAULT_TEXT.length}`), body: FAULT_TEXT },
};
const GARBAGE = "\x00\xff\xfe\x01 not HTTP \x02\xfd\r\n\r\n";

/** Throws a 501 unless the engine can act out this fault for this request. */
export function requireFault(request: HttpRequest, fault: Fault): void {
  const { faults = [] } = request.incoming;
  if (faults.includes(fault)) return;
  throw new HttpError(
    501,
    faults.length === 0
      ? `This server cannot break a connection on purpose. The fault "${fault}" needs --engine wire.`
      : `The fault "${fault}" is not possible on this connection, which allows ${faults.join(", ")}. ` +
          "All faults work over HTTP/1.1 with --engine wire on Node.",
  );
}

/** The reply that has the engine act out a fault. For `hang`, it comes when the wait is over. */
export async function faultReply(request: HttpRequest, fault: Fault, timing: FaultTiming): Promise<Reply> {
  requireFault(request, fault);
  // A client that is still sending would meet a failed write in place of the fault.
  await request.body();
  if (fault === "hang") await pause(timing.limits.maxDelayMs, request, timing);
  const status = fault === "stale" || fault in BROKEN_REPLIES ? 200 : NO_REPLY;
  const faultBytes = script(fault, request, timing);
  return { ...json({ fault }, { status }), fault, faultBytes, logNote: `fault: ${fault}` };
}

async function* script(fault: Fault, request: HttpRequest, timing: FaultTiming): AsyncGenerator<Uint8Array> {
  if (fault === "garbage") yield latin1Bytes(GARBAGE);
  const broken = BROKEN_REPLIES[fault];
  if (!broken) return;
  const body = request.method === "HEAD" ? "" : broken.body;
  if (fault !== "slow-head") return yield latin1Bytes(broken.head + body);
  const ms = Math.min(SLOW_BYTE_MS, Math.floor(timing.limits.maxDelayMs / broken.head.length));
  for (const character of broken.head) {
    await pause(ms, request, timing);
    yield latin1Bytes(character);
  }
  if (body) yield latin1Bytes(body);
}

/** Waits, but only while the client stays and the server is not stopping. */
async function pause(ms: number, request: HttpRequest, { clock, stopping }: FaultTiming): Promise<void> {
  const signals = [request.signal, stopping];
  if (ms === 0 || signals.some(({ aborted }) => aborted)) return;
  // Not `AbortSignal.any`, which on Node 20 leaves an entry in the long-lived signal for each call.
  const ended = new AbortController();
  const end = (): void => ended.abort();
  for (const signal of signals) signal.addEventListener("abort", end);
  await clock.sleep(ms, ended.signal).catch(() => {});
  for (const signal of signals) signal.removeEventListener("abort", end);
}
