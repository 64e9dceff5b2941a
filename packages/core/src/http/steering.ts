import type { Limits } from "../system.ts";
import { valuesOf } from "../text/dict.ts";
import { isPreflight } from "./browser.ts";
import { addCallerHeaders } from "./caller-reply.ts";
import { invalid } from "./errors.ts";
import { FAULTS, type Fault } from "./fault.ts";
import { type FaultTiming, faultReply } from "./fault-reply.ts";
import { noteCap, type Reply, reply } from "./reply.ts";
import type { HttpRequest } from "./request.ts";

/** How a caller wants a reply changed. */
export interface Steering {
  readonly status: number | undefined;
  readonly headers: readonly (readonly [name: string, value: string])[];
  readonly body: string | undefined;
  readonly delayMs: number;
  readonly fault: Fault | undefined;
}

/** Where runtimes have joined two lines: a comma before what looks like `Name:`. */
const BETWEEN_HEADERS = /, (?=[\w-]+:(?!\/\/))/;

/** Whether a request might ask for another reply. A preflight never does: it has to succeed. */
export function isSteered(request: HttpRequest): boolean {
  const { headers } = request;
  const header =
    headers["x-wirebin-status"] ??
    headers["x-wirebin-delay"] ??
    headers["x-wirebin-header"] ??
    headers["x-wirebin-fault"] ??
    headers["x-wirebin-body"];
  return (header !== undefined || request.queryString.includes("wirebin")) && !isPreflight(request);
}

/** Reads the request's `x-wirebin-*` headers and `wirebin_*` parameters. */
export function readSteering(request: HttpRequest): Steering {
  const read = (name: string): string | undefined =>
    request.header(`x-wirebin-${name}`) ?? valuesOf(request.query[`wirebin_${name}`]).at(-1);
  const refuse = (name: string, expected: string, got: string): Error => {
    const [source, path] =
      request.header(`x-wirebin-${name}`) === undefined
        ? ["query", `wirebin_${name}`]
        : ["header", `x-wirebin-${name}`];
    return invalid(source, path, `expected ${expected}, got ${JSON.stringify(got)}`);
  };

  const [status, delay = "0", body] = [read("status"), read("delay"), read("body")];
  if (status !== undefined && !/^[2-5]\d\d$/.test(status)) throw refuse("status", "200 to 599", status);
  if (!/^\d+$/.test(delay)) throw refuse("delay", "milliseconds", delay);
  const kind = read("fault");
  const fault = FAULTS.find((known) => known === kind);
  if (kind !== undefined && !fault) throw refuse("fault", `one of ${FAULTS.join(", ")}`, kind);
  const sent = [
    ...(request.header("x-wirebin-header")?.split(BETWEEN_HEADERS) ?? []),
    ...valuesOf(request.query.wirebin_header),
  ];
  const lines = sent.map((line): [string, string] => {
    const colon = line.indexOf(":");
    if (colon === -1) throw refuse("header", "Name: value", line);
    return [line.slice(0, colon), line.slice(colon + 1)];
  });
  return {
    status: status === undefined ? undefined : Number(status),
    headers: lines,
    body,
    delayMs: Number(delay),
    fault,
  };
}

/** Changes a reply as the caller wants, and waits as long. */
export async function steer(
  usual: Reply,
  { status = usual.status, headers, body, delayMs, fault }: Steering,
  request: HttpRequest,
  timing: FaultTiming & { limits: Limits },
): Promise<Reply> {
  const { clock, limits } = timing;
  const response = addCallerHeaders(body === undefined ? usual : reply(body), headers, limits);
  response.status = status;
  const ms = Math.min(delayMs, limits.maxDelayMs);
  if (ms > 0) await clock.sleep(ms, request.signal);
  if (fault) return faultReply(request, fault, timing);
  return noteCap(response, delayMs, ms);
}

/** The parameters that `readSteering` reads, for `/openapi.json`. */
export const STEERING_DOCS: Record<"query" | "header", Record<string, string>> = {
  query: {
    wirebin_status: "The reply's status, 200 to 599",
    wirebin_delay: "Milliseconds to wait before the reply",
    wirebin_header: "A header for the reply, as Name: value",
    wirebin_body: "Text to send in place of the echo",
    wirebin_fault: "Breaks the reply, in one of the ways of /fault",
  },
  header: {
    "X-Wirebin-Status": "Like wirebin_status, and wins over it",
    "X-Wirebin-Delay": "Like wirebin_delay, and wins over it",
    "X-Wirebin-Header": "Like wirebin_header; both are used",
    "X-Wirebin-Body": "Like wirebin_body, and wins over it",
    "X-Wirebin-Fault": "Like wirebin_fault, and wins over it",
  },
};
