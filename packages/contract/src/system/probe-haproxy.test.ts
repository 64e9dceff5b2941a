import { proveHints } from "../support/hint-proofs.ts";

const route = (route, rest = {}) => ({ route, ...rest });
const LARGE_BUFFERS = { outer: "tune.bufsize 600000" };
const RETRY = "retries 2\n retry-on all-retryable-errors";

proveHints("haproxy", {
  header_case: [
    {},
    route("option h1-case-adjust-bogus-server", { outer: "h1-case-adjust x-probe-case X-pRoBe-CASE" }),
  ],
  client_ip: [route("option forwardfor"), route("http-request set-header X-Forwarded-For %[src]")],
  "client_ip.believed": [
    route("option forwardfor if-none"),
    route("http-request set-header X-Forwarded-For %[src]"),
  ],
  scheme: [
    { tls: true },
    route("http-request set-header X-Forwarded-Proto %[ssl_fc,iif(https,http)]", { tls: true }),
  ],
  upload_streaming: [
    route("option http-buffer-request", LARGE_BUFFERS),
    route("no option http-buffer-request", LARGE_BUFFERS),
  ],
  max_header: [{}, LARGE_BUFFERS, 15_200],
  max_target: [{}, LARGE_BUFFERS, 15_200],
  max_reply_header: [{}, LARGE_BUFFERS, 15_200],
  compression: [route("compression algo gzip"), {}],
  upstream_reuse: [route("option http-server-close"), route("option http-keep-alive")],
  post_retry: [route(RETRY), route(`${RETRY}\n http-request disable-l7-retry if METH_POST`)],
  reply_timeout: [route("timeout server 1s"), route("timeout server 9s"), 1],
  idle_timeout: [route("timeout server 1s"), route("timeout server 9s"), 1],
  upload_timeout: [route("timeout server 1s"), route("timeout server 9s"), 1],
});
