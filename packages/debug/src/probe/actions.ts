// The replies that `wirebin probe` can ask for. None has any of the caller's text but its own report.
import {
  type FaultTiming,
  faultReply,
  type HttpRequest,
  invalid,
  isHost,
  PROBE_EVENTS,
  PROBE_TEXT_TYPES,
  type ProbeAction,
  type Reply,
  type ReplyOptions,
  reply,
} from "@wirebin/core";

const HEARTBEAT_MS = 200;
/** Proxies compress only replies above some size. */
const TEXT = JSON.stringify("Text that compresses well. ".repeat(500));
/** A comma in each, which is why these lines must not be joined. Both have expired. */
const COOKIES = ["a", "b"].map(
  (name) => `wirebin_probe_${name}=1; Path=/; Expires=Thu, 01 Jan 2015 00:00:00 GMT`,
);

export interface Call {
  readonly request: HttpRequest;
  readonly nonce: string;
  /** Milliseconds, bytes or a place in a list, as the action has it. */
  readonly amount: number;
  /** The rest of the path. */
  readonly tail: string;
  readonly instance: string;
  readonly maxHeadBytes: number;
  readonly timing: FaultTiming;
  /** How often each request to `break` has come. */
  readonly arrivals: { count(nonce: string): number; add(nonce: string): number };
  /** Reads the request to its end, and makes the reply that tells what arrived. */
  report(options?: ReplyOptions & { arrivals?: number }): Promise<Reply>;
}

export const ACTIONS: Readonly<Record<ProbeAction, (call: Call) => Reply | Promise<Reply>>> = {
  report: ({ report }) => report(),

  async wait({ request, amount, timing, report }) {
    const response = await report();
    await timing.clock.sleep(Math.min(amount, timing.limits.maxDelayMs), request.signal);
    return response;
  },

  headers: ({ report }) =>
    report({ headers: { "set-cookie": COOKIES, etag: '"probe"', "x-powered-by": "wirebin" } }),

  /** As an app does that builds its URLs from the `Host` that it was given. */
  redirect({ request: { headers, incoming, path }, report }) {
    const origin = isHost(headers.host ?? "") ? `${incoming.scheme}://${headers.host}` : "";
    const location = origin + path.replace(/\/redirect\/.*$/s, "/report/0");
    return report({ status: 302, headers: { location } });
  },

  error: ({ report }) => report({ status: 500 }),

  private: ({ report }) => report({ headers: { "cache-control": "private, max-age=60" } }),

  text({ request, amount }) {
    const type = PROBE_TEXT_TYPES[amount];
    if (!type) throw invalid("path", "amount", `expected 0 to ${PROBE_TEXT_TYPES.length - 1}, got ${amount}`);
    const takesGzip = /\bgzip\b/i.test(request.headers["accept-encoding"] ?? "");
    return reply(TEXT, { headers: { "content-type": type, "x-wirebin-gzip-offered": String(takesGzip) } });
  },

  "long-head": ({ amount, maxHeadBytes }) =>
    reply(null, { headers: { "x-padding": "a".repeat(Math.min(amount, maxHeadBytes)) } }),

  events: (call) => eventStream(call, Number.POSITIVE_INFINITY),

  heartbeat: (call) => eventStream(call, HEARTBEAT_MS),

  cut: ({ request, timing }) => faultReply(request, "cut-chunk", timing),

  /** Only the instance that the tail names breaks, and only once, so a proxy never takes all its replicas for dead. */
  break({ request, nonce, tail, instance, timing, arrivals, report }) {
    const count = arrivals.add(nonce);
    if (count > 1 || tail !== instance) return report({ arrivals: count });
    return faultReply(request, request.incoming.faults?.includes("reset") ? "reset" : "close", timing);
  },

  arrivals: ({ tail, arrivals, report }) => report({ arrivals: arrivals.count(tail) }),
};

/** One event now and one after `amount`, with a comment at each interval between them. */
function eventStream(
  { request: { signal }, amount, timing: { clock, limits } }: Call,
  intervalMs: number,
): Reply {
  async function* events(): AsyncGenerator<string> {
    const end = clock.now() + Math.min(amount, limits.maxDelayMs);
    yield PROBE_EVENTS.first;
    while (end - clock.now() > intervalMs) {
      await clock.sleep(intervalMs, signal);
      yield ": heartbeat\n\n";
    }
    await clock.sleep(end - clock.now(), signal);
    yield PROBE_EVENTS.last;
  }
  return reply(events(), { headers: { "content-type": "text/event-stream", "cache-control": "no-cache" } });
}
