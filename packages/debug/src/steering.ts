import type { FaultTiming, HttpRequest, Limits } from "@wirebin/core";
import {
  addCallerHeaders,
  FAULTS,
  faultReply,
  invalid,
  isPreflight,
  noteCap,
  type Reply,
  reply,
  valuesOf,
} from "@wirebin/core";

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

/** Changes the echo as the request's `x-wirebin-*` headers or `wirebin_*` parameters say. */
export async function steer(
  echo: Reply,
  request: HttpRequest,
  timing: FaultTiming & { limits: Limits },
): Promise<Reply> {
  const { clock, limits } = timing;
  const read = (name: string): string | undefined =>
    request.header(`x-wirebin-${name}`) ?? valuesOf(request.query[`wirebin_${name}`]).at(-1);
  const refuse = (name: string, expected: string, got: string): Error => {
    const [source, path] =
      request.header(`x-wirebin-${name}`) === undefined
        ? ["query", `wirebin_${name}`]
        : ["header", `x-wirebin-${name}`];
    return invalid(source, path, `expected ${expected}, got ${JSON.stringify(got)}`);
  };

  const [status = "200", delay = "0", body] = [read("status"), read("delay"), read("body")];
  if (!/^[2-5]\d\d$/.test(status)) throw refuse("status", "200 to 599", status);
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

  const response = addCallerHeaders(body === undefined ? echo : reply(body), lines, limits);
  response.status = Number(status);
  const ms = Math.min(Number(delay), limits.maxDelayMs);
  if (ms > 0) await clock.sleep(ms, request.signal);
  if (fault) return faultReply(request, fault, timing);
  return noteCap(response, Number(delay), ms);
}

/** The parameters that `steer` reads, for `/openapi.json`. */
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
