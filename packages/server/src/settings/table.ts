import {
  corsOrigins,
  declaredBin,
  duration,
  file,
  host,
  integer,
  type Kind,
  listOf,
  matching,
  oneOf,
  pathPrefix,
  positive,
  rate,
  schemeSecret,
  secret,
  size,
  store,
  subnet,
  toggle,
  webUrl,
} from "./kinds.ts";

export interface Setting<T = unknown> {
  readonly kind: Kind<T>;
  readonly help: string;
  /** As a user would type it. Without one, the setting may be undefined. */
  readonly default?: string;
  /** In place of `WIREBIN_<NAME>`. */
  readonly variable?: string;
}

/** Every setting, once. Parsing, `--help` and docs/reference/settings.md are derived from this. */
export const SETTINGS = {
  host: { kind: host, default: "127.0.0.1", help: "Address to listen on; :: takes IPv6 and IPv4" },
  // Kubernetes sets WIREBIN_PORT to a URL wherever a Service has our name.
  port: {
    kind: integer(0, 65535),
    default: "8000",
    variable: "PORT",
    help: "Port to listen on; 0 picks one",
  },
  engine: {
    kind: oneOf("native", "wire"),
    default: "native",
    help: "What speaks HTTP: the runtime's own server, or ours, which is exact and faster",
  },
  wirePort: {
    kind: integer(0, 65535),
    help: "Also listen here, and show each request's exact bytes; 0 picks a port",
  },
  prefix: { kind: pathPrefix, help: "Serve every route under this path" },
  publicUrl: {
    kind: webUrl,
    help: "The URL under which clients reach this server, for its links and redirects",
  },
  catchAll: { kind: toggle, help: "Answer unknown paths with the echo" },
  pretty: { kind: toggle, help: "Indent JSON for every client, not just for browsers" },
  cors: { kind: corsOrigins, help: "Origins to allow, with credentials; by default all, without" },
  compat: { kind: oneOf("httpbin"), help: "Use httpbin's /delay, /headers, /ip and CORS" },
  name: {
    kind: matching("TEXT", /./, "a name"),
    help: "What /hostname and /connection say, in place of the host's name",
  },
  allowRedirectsTo: {
    kind: listOf(matching("HOST", /^([\w.-]+|\[[\da-f:]+\])(:\d+)?$/i, "hosts such as app.example")),
    help: "The only hosts that a caller may have a reply redirect to",
  },
  log: { kind: oneOf("text", "json", "off"), default: "text", help: "Format of the request log on stdout" },
  logEcho: { kind: toggle, help: "Log each request's whole echo, credentials included" },
  contract: { kind: file, help: "OpenAPI or JSON Schema file to check requests under /check against" },
  contractSecret: { kind: schemeSecret, help: "Value or JWT key that a security scheme expects; repeatable" },
  mockPort: {
    kind: integer(0, 65535),
    help: "Also listen here, and answer the contract's operations as it describes them; 0 picks a port",
  },
  rejectStatus: {
    kind: integer(400, 499),
    default: "422",
    help: "Status for a request that fails the check",
  },
  errors: {
    kind: oneOf("flat", "nested"),
    default: "flat",
    help: "Shape of a failed check; nested is Django REST Framework's",
  },
  bin: { kind: declaredBin, help: "A bin that is always there; repeatable" },
  store: {
    kind: store,
    default: "memory",
    help: "Where bins are kept; sqlite:FILE keeps them over restarts, and a redis:// URL also shares them",
  },
  binLifetime: {
    kind: positive(duration("s", 3650 * 86_400_000)),
    default: "7d",
    help: "How long a bin lasts",
  },
  maxBins: {
    kind: integer(0, 1_000_000),
    default: "1000",
    help: "Most bins; 0 allows only those from --bin",
  },
  maxBinRequests: {
    kind: integer(1, 1_000_000),
    default: "500",
    help: "Most requests in one bin; the oldest go",
  },
  maxBinBytes: {
    kind: positive(size),
    default: "256MiB",
    help: "Most that all bins' requests may add up to",
  },
  token: {
    kind: secret,
    help: "Require this as X-Wirebin-Token or ?wirebin_token= on all but /health, GET /ready, /ui and sender URLs",
  },
  rateLimit: { kind: rate, help: "Requests that each client may send, such as 100/10s" },
  trustProxy: {
    kind: listOf(subnet),
    help: "Proxies whose forwarding headers count for --rate-limit and for our own URLs",
  },
  tlsCert: { kind: file, help: "Serve HTTPS with this certificate chain, in PEM" },
  tlsKey: { kind: file, help: "The certificate's private key, in PEM" },
  tlsClientCert: { kind: toggle, help: "Ask clients for a certificate, and show it at /connection" },
  tlsClientCa: { kind: file, help: "Ask likewise, and say if it verifies against these CAs, in PEM" },
  metrics: { kind: toggle, help: "Serve Prometheus metrics at /metrics" },
  maxBuffered: {
    kind: positive(size),
    default: "256MiB",
    help: "Most that the bodies in memory may add up to; more gets a 503",
  },
  maxBody: { kind: size, default: "64MiB", help: "Largest request body; 0 for no limit" },
  maxBytes: { kind: size, default: "10MiB", help: "Most bytes that a generated reply has" },
  maxMessage: { kind: positive(size), default: "1MiB", help: "Largest WebSocket message" },
  maxDelay: { kind: duration("ms"), default: "30s", help: "Longest that a reply is made to wait" },
  readTimeout: { kind: positive(duration("s")), default: "15s", help: "Longest silence within a request" },
  shutdownTimeout: {
    kind: duration("s"),
    default: "35s",
    help: "How long a stop waits for requests in flight",
  },
} as const satisfies Record<string, Setting>;

type Table = typeof SETTINGS;
type Value<S> = S extends Setting<infer T> ? (S extends { default: string } ? T : T | undefined) : never;

export type Settings = { readonly [K in keyof Table]: Value<Table[K]> };

export interface NamedSetting extends Setting {
  readonly key: string;
  readonly flag: string;
  readonly variable: string;
}

/** The settings with their flags and variables. */
export function namedSettings(): NamedSetting[] {
  return Object.entries<Setting>(SETTINGS).map(([key, setting]) => {
    const name = key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    return {
      variable: `WIREBIN_${name.replaceAll("-", "_").toUpperCase()}`,
      ...setting,
      key,
      flag: `--${name}`,
    };
  });
}
