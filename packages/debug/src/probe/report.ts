import {
  type About,
  describeHeaders,
  type HttpRequest,
  type Limits,
  type ProbeReport,
  type ProbeServer,
} from "@wirebin/core";

/** What every server that we know takes, for an engine that states no limit. */
const USUAL_MAX_HEAD_BYTES = 16 * 1024;

/** The part of a report that describes the request. */
export type Arrival = Omit<ProbeReport, "name" | "nonce" | "serial" | "server" | "reply_headers">;

/** What this server can see and take, so that the probe blames no proxy for it. */
export function describeServer(
  { incoming }: HttpRequest,
  { version, runtime, engine, blindSpots }: About,
  limits: Limits,
): Omit<ProbeServer, "instance" | "hostname"> {
  return {
    version,
    runtime,
    engine,
    blind_spots: Object.keys(blindSpots),
    faults: [...(incoming.faults ?? [])],
    max_body_bytes: Number.isFinite(limits.maxBodyBytes) ? limits.maxBodyBytes : null,
    max_head_bytes: incoming.maxHeadBytes ?? USUAL_MAX_HEAD_BYTES,
    max_delay_ms: limits.maxDelayMs,
    read_timeout_ms: limits.readTimeoutMs,
  };
}

/** Reads the body to its end without keeping it, and describes the request. */
export async function describeArrival(request: HttpRequest, now: () => number): Promise<Arrival> {
  const { incoming } = request;
  const startedAt = now();
  let size = 0;
  if (!incoming.hidesBody) for await (const chunk of request.stream()) size += chunk.length;
  const asSent = incoming.asSent?.();
  const connection = incoming.connection?.();
  const proxyHeader: { source_ip?: string | null } = connection?.proxyProtocol ?? {};
  return {
    method: request.method,
    target: incoming.target,
    headers: describeHeaders(request.headers),
    header_lines: asSent?.header_lines.map((line) => [...line]),
    trailers: asSent?.trailers.map((line) => [...line]),
    body_bytes: size,
    body_ms: now() - startedAt,
    scheme: incoming.scheme,
    http_version: connection?.httpVersion,
    peer_ip: request.peerIp ?? undefined,
    peer_port: request.peerPort ?? undefined,
    proxy_source_ip: proxyHeader.source_ip ?? undefined,
    request: connection?.request,
  };
}
