/** Something that people come to do, so that the index page's search finds it by their words for it. */
export interface Task {
  readonly title: string;
  readonly words: string;
  /** As in `/openapi.json`, the most useful first. A parameter's name does not count. */
  readonly paths: readonly string[];
  /** What to set, there or at start-up. */
  readonly hint?: string;
}

export const TASKS: readonly Task[] = [
  {
    title: "Make a client wait",
    words: "timeout time out slow latency delay sleep hang stall deadline cancel abort",
    paths: ["/delay/{ms}", "/drip", "/fault/{kind}"],
    hint: "On an engine that has faults, hang sends no reply at all, and slow-head sends its headers byte by byte.",
  },
  {
    title: "Make a client retry",
    words: "retry retries retrying backoff flaky intermittent transient circuit breaker",
    paths: ["/flaky/{key}", "/unstable", "/status/{code}"],
  },
  {
    title: "Act like a rate limiter",
    words: "rate limit limiting ratelimit throttle throttling quota 429 too many requests retry-after",
    paths: ["/flaky/{key}", "/status/{code}"],
    hint: "On /flaky, set status to 429 and retry_after to a number of seconds.",
  },
  {
    title: "Answer with an error",
    words: "error fail failure status code 4xx 5xx 400 401 403 404 409 418 422 500 502 503 504",
    paths: ["/status/{code}", "/unstable", "/flaky/{key}", "/fault/{kind}"],
  },
  {
    title: "Break the connection",
    words: "fault chaos network reset econnreset drop disconnect truncated corrupt malformed broken",
    paths: ["/fault/{kind}"],
  },
  {
    title: "Receive webhooks",
    words: "webhook callback capture record inbox requestbin tail forward replay har",
    paths: ["/ui", "/bins", "/b/{id}", "/bins/{id}/requests", "/bins/{id}/har"],
    hint: "The commands wirebin tail and wirebin replay pass a bin's requests on to your app.",
  },
  {
    title: "Verify a webhook's signature",
    words: "signature signed signing verify hmac secret github stripe slack shopify twilio",
    paths: ["/ui", "/bins", "/bins/{id}"],
    hint: "Give a bin the sender's scheme and secret: in its settings on the bins page, or as verify in its JSON.",
  },
  {
    title: "Follow redirects",
    words: "redirect follow location 3xx 301 302 303 307 308",
    paths: ["/redirect/{n}", "/redirect-to", "/relative-redirect/{n}", "/absolute-redirect/{n}"],
  },
  {
    title: "Ask for credentials",
    words: "auth authentication authorization login log sign in password token jwt oauth 401",
    paths: ["/basic-auth/{user}/{passwd}", "/bearer", "/digest-auth/{qop}/{user}/{passwd}"],
  },
  {
    title: "Set and read cookies",
    words: "cookie session jar",
    paths: ["/cookies", "/cookies/set", "/cookies/delete"],
  },
  {
    title: "Send a compressed reply",
    words: "compression compressed decompress content-encoding gzip",
    paths: ["/gzip", "/deflate", "/brotli", "/zstd"],
  },
  {
    title: "Stream a reply",
    words: "stream streaming chunked buffering ndjson",
    paths: ["/stream/{n}", "/sse", "/jsonl", "/drip", "/stream-bytes/{n}"],
  },
  { title: "Send server-sent events", words: "sse eventsource", paths: ["/sse"] },
  { title: "Open a WebSocket", words: "websocket ws wss socket upgrade", paths: ["/ws", "/ws/rooms/{name}"] },
  {
    title: "Upload a file",
    words: "upload multipart form file large body",
    paths: ["/upload", "/echo", "/post"],
    hint: "/upload only counts the bytes. The other two show each field and file.",
  },
  {
    title: "Download a file",
    words: "download file large binary resume partial progress 206",
    paths: ["/bytes/{n}", "/range/{n}", "/stream-bytes/{n}"],
  },
  {
    title: "See the TLS connection",
    words: "tls ssl https mtls certificate cipher sni alpn http2 h2",
    paths: ["/connection"],
    hint: "The server speaks TLS with --tls-cert and --tls-key.",
  },
  {
    title: "See what a proxy changes",
    words: "proxy probe gateway ingress load balancer cdn nginx x-forwarded-for",
    paths: ["/echo", "/connection", "/ip", "/raw", "/hostname"],
    hint: "The command wirebin probe, given this server's URL behind the proxy, runs all the checks for you.",
  },
  { title: "Find the client's address", words: "ip address remote peer", paths: ["/ip", "/connection"] },
  {
    title: "Test a cache",
    words: "cache caching cache-control conditional etag revalidate 304",
    paths: ["/cache", "/cache/{n}", "/etag/{etag}"],
  },
  {
    title: "Call from another origin",
    words: "cors preflight cross-origin",
    paths: ["/echo", "/response-headers"],
  },
  {
    title: "Answer a health check",
    words: "health healthcheck liveness readiness kubernetes drain",
    paths: ["/health", "/ready"],
  },
  {
    title: "Check requests against a contract",
    words: "validate validation contract openapi swagger schema spec",
    paths: ["/check/{rest}", "/constraints", "/constraints/report"],
    hint: "This needs a server that was started with --contract openapi.yaml.",
  },
  {
    title: "Mock an API",
    words: "mock stub fake canned custom response sdk",
    paths: ["/_wirebin/mock/{rest}", "/echo"],
    hint: "With --contract openapi.yaml --mock-port 4010, that port gives the contract's replies. For a single reply, set wirebin_status and wirebin_body on /echo.",
  },
];
