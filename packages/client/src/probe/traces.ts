// What a plain exchange shows of whatever lies between the two ends.
import { valuesNamed } from "../http/reply-reader.ts";
import type { Prober, Reported } from "./prober.ts";

/** Each hop sets these for itself, so they say nothing of what a proxy does to an app's headers. */
const PER_HOP = /^(connection|keep-alive|te|transfer-encoding|content-length|date)$/;

/** Whether our socket is the one that the server sees. */
export function isDirect({ local, report }: Reported): boolean {
  return local?.ip === report.peer_ip && local?.port === report.peer_port;
}

/** The names of the headers that arrived without having been sent. */
export function addedToRequest({ request, report }: Reported): string[] {
  return Object.keys(report.headers)
    .filter((name) => !PER_HOP.test(name) && valuesNamed(request.headers, name).length === 0)
    .sort();
}

/** The names of the reply's headers that are not as the server wrote them. */
export function changesToReply({
  headers,
  report,
}: Reported): Record<"added" | "dropped" | "rewritten", string[]> {
  // Deno's native server adds to both.
  const isEnginesOwn = (name: string): boolean =>
    report.server.blind_spots.includes("added_reply_headers") && /^(vary|cache-control)$/.test(name);
  const names = new Set([...report.reply_headers, ...headers].map(([name = ""]) => name.toLowerCase()));
  const changes = { added: [] as string[], dropped: [] as string[], rewritten: [] as string[] };
  for (const name of [...names].filter((each) => !PER_HOP.test(each) && !isEnginesOwn(each)).sort()) {
    const [written, arrived] = [valuesNamed(report.reply_headers, name), valuesNamed(headers, name)];
    if (written.every((value) => arrived.includes(value))) {
      if (arrived.length > written.length) changes.added.push(name);
    } else changes[arrived.every((value) => written.includes(value)) ? "dropped" : "rewritten"].push(name);
  }
  return changes;
}

/** Whether something reads the HTTP, as opposed to passing bytes on like a NAT or a container's port. */
export function showsProxy(exchange: Reported): boolean {
  const { request, report } = exchange;
  const lines = report.header_lines?.map(([name]) => name).join();
  return (
    !isDirect(exchange) &&
    (addedToRequest(exchange).length > 0 ||
      Object.values(changesToReply(exchange)).some((names) => names.length > 0) ||
      (lines !== undefined && lines !== request.headers.map(([name]) => name).join()) ||
      report.target !== request.target ||
      report.headers.host !== valuesNamed(request.headers, "host")[0] ||
      report.headers.connection !== undefined ||
      (report.http_version ?? "HTTP/1.1") !== "HTTP/1.1")
  );
}

interface Traces {
  /** The reply's `Server` and `Via`. */
  readonly names: string;
  /** Whether the request arrived with this header. */
  has(name: string): boolean;
  /** Whether an error page had this text. */
  hasPage(text: string): boolean;
}

/** How each proxy gives itself away. */
const SIGNS: Readonly<Record<string, (traces: Traces) => boolean>> = {
  "ingress-nginx": ({ has }) =>
    ["x-scheme", "x-forwarded-scheme", "x-request-id", "x-forwarded-port"].every(has) &&
    !has("x-forwarded-server"),
  nginx: ({ names, hasPage }) => /nginx|openresty/i.test(names) || hasPage("<hr><center>nginx"),
  haproxy: ({ hasPage }) =>
    hasPage("<h1>400 Bad request</h1>\nYour browser sent an invalid request.") ||
    hasPage("<h1>502 Bad Gateway</h1>\nThe server returned an invalid or incomplete response."),
  caddy: ({ names }) => /caddy/i.test(names),
  apache: ({ names }) => /(^|\n)Apache(\/|$|\s)/.test(names),
  envoy: ({ names, has }) => /envoy/i.test(names) || has("x-envoy-expected-rq-timeout-ms"),
  traefik: ({ names, has }) =>
    names === "" && ["x-forwarded-server", "x-real-ip", "x-forwarded-port"].every(has),
  varnish: ({ names, has }) => /varnish/i.test(names) || has("x-varnish"),
};

/** The proxies that have shown themselves in a run. */
export function recognizeProxies({ first, foreignPages }: Prober): string[] {
  const added = addedToRequest(first);
  const traces: Traces = {
    names: ["server", "via"].flatMap((name) => valuesNamed(first.headers, name)).join("\n"),
    has: (name) => added.includes(name),
    hasPage: (text) => [...foreignPages].some((page) => page.includes(text)),
  };
  const found = Object.keys(SIGNS).filter((name) => SIGNS[name]?.(traces));
  if (found.length === 0) return showsProxy(first) ? ["unknown"] : [];
  return found.filter((name) => name !== "nginx" || !found.includes("ingress-nginx"));
}
