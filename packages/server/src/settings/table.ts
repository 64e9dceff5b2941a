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
  host: {
    kind: host,
    default: "127.0.0.1",
    help: "Address to listen on; 0.0.0.0 is every IPv4 address, and :: is every IPv6 and IPv4 address",
  },
  // Kubernetes sets WIREBIN_PORT to a URL wherever a Service has our name.
  port: {
    kind: integer(0, 65535),
    default: "8000",
    variable: "PORT",
    help: "Port to listen on; 0 picks a free one",
  },
  engine: {
    kind: oneOf("native", "wire"),
    default: "native",
    help: "Which HTTP server to use: native is the runtime's own; wire is wirebin's, which reports requests byte for byte and is faster",
  },
  wirePort: {
    kind: integer(0, 65535),
    help: "A second port, which answers any request with its exact bytes; 0 picks a free one",
  },
  prefix: { kind: pathPrefix, help: "Serve every route under this path, such as /debug" },
  publicUrl: {
    kind: webUrl,
    help: "The URL at which clients reach this server, as through a proxy or tunnel; its links and redirects use it",
  },
  catchAll: { kind: toggle, help: "Answer a request for an unknown path as /echo does, not with a 404" },
  pretty: { kind: toggle, help: "Indent JSON replies for every client, not just for browsers" },
  cors: {
    kind: corsOrigins,
    help: "Let only web pages from these origins read replies, even when they send cookies; off sends no CORS headers. By default any page may read replies, unless it sends cookies",
  },
  compat: {
    kind: oneOf("httpbin"),
    help: "Behave as httpbin does where the two differ: /delay counts seconds, /headers and /ip have httpbin's JSON, and CORS allows credentials from any origin",
  },
  name: {
    kind: matching("TEXT", /./, "a name"),
    help: "The name that /hostname and /connection report for this instance; by default the machine's host name",
  },
  allowRedirectsTo: {
    kind: listOf(matching("HOST", /^([\w.-]+|\[[\da-f:]+\])(:\d+)?$/i, "hosts such as app.example")),
    help: "Redirect only to these hosts and to paths on this server; by default a caller may ask for a redirect to anywhere",
  },
  log: {
    kind: oneOf("text", "json", "off"),
    default: "text",
    help: "Format of the request log on stdout, which has a line for each request",
  },
  logEcho: {
    kind: toggle,
    help: "Also log each request's query, headers and body, including any credentials in them",
  },
  contract: {
    kind: file,
    help: "An OpenAPI or JSON Schema file; requests sent under /check are checked against it",
  },
  contractSecret: {
    kind: schemeSecret,
    help: "The API key, password, token or JWT key that requests must match for one of the contract's security schemes; repeatable. By default any well-formed value passes",
  },
  mockPort: {
    kind: integer(0, 65535),
    help: "A second port, which acts as the API that the contract describes: it checks each request and sends an example reply; 0 picks a free one",
  },
  rejectStatus: {
    kind: integer(400, 499),
    default: "422",
    help: "Status of the reply to a request that breaks the contract",
  },
  errors: {
    kind: oneOf("flat", "nested"),
    default: "flat",
    help: "How a reply lists the ways that a request broke the contract: flat is one list; nested groups them by field, as Django REST Framework does",
  },
  bin: {
    kind: declaredBin,
    help: "Create a bin at start-up, which keeps the requests sent to /b/NAME; reading them takes KEY. Repeatable",
  },
  store: {
    kind: store,
    default: "memory",
    help: "Where bins are kept: in memory, until the server stops; in a file, with sqlite:FILE; or in Redis, shared between servers, with redis://HOST. SQLite needs Bun, Deno, or Node 22.13 or later",
  },
  binLifetime: {
    kind: positive(duration("s", 3650 * 86_400_000)),
    default: "7d",
    help: "How long a bin lasts after it is created; one from --bin is emptied after this long without use",
  },
  maxBins: {
    kind: integer(0, 1_000_000),
    default: "1000",
    help: "How many bins there may be at one time; 0 allows only those from --bin",
  },
  maxBinRequests: {
    kind: integer(1, 1_000_000),
    default: "500",
    help: "How many requests one bin keeps; past that, its oldest are dropped",
  },
  maxBinBytes: {
    kind: positive(size),
    default: "256MiB",
    help: "Total size of the requests in all bins; past that, the largest bin's oldest are dropped",
  },
  token: {
    kind: secret,
    help: "Require clients to send this secret, as X-Wirebin-Token or ?wirebin_token=. It is not needed for /health, GET /ready, the /ui page or a bin's sender URL",
  },
  rateLimit: {
    kind: rate,
    help: "How many requests each client address may send, such as 100/10s; more get a 429",
  },
  trustProxy: {
    kind: listOf(subnet),
    help: "Networks of the proxies in front of this server. Their forwarding headers are trusted to give the client's address for --rate-limit, and the URL for links and redirects",
  },
  tlsCert: { kind: file, help: "Serve HTTPS with the certificate chain in this PEM file; needs --tls-key" },
  tlsKey: { kind: file, help: "The PEM file with the private key for --tls-cert" },
  tlsClientCert: {
    kind: toggle,
    help: "Ask each HTTPS client for a certificate, and show it at /connection",
  },
  tlsClientCa: {
    kind: file,
    help: "Ask each HTTPS client for a certificate, and show at /connection whether it verifies against the certificate authorities in this PEM file",
  },
  metrics: { kind: toggle, help: "Serve Prometheus metrics at /metrics" },
  maxBuffered: {
    kind: positive(size),
    default: "256MiB",
    help: "Total size of the bodies held in memory at one time; a request that would exceed it gets a 503",
  },
  maxBody: {
    kind: size,
    default: "64MiB",
    help: "Largest request body to accept; a larger one gets a 413, and 0 means no limit",
  },
  maxBytes: {
    kind: size,
    default: "10MiB",
    help: "Largest reply body to generate, as for /bytes/N or on the mock port",
  },
  maxMessage: { kind: positive(size), default: "1MiB", help: "Largest WebSocket message to accept" },
  maxDelay: {
    kind: duration("ms"),
    default: "30s",
    help: "Longest delay that a client may ask for, as with /delay; a longer one is cut to this",
  },
  readTimeout: {
    kind: positive(duration("s")),
    default: "15s",
    help: "How long the server waits for a client that stalls in the middle of a request",
  },
  shutdownTimeout: {
    kind: duration("s"),
    default: "35s",
    help: "How long the server waits for unfinished requests after SIGTERM or Ctrl-C",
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
