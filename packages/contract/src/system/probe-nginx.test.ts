import { proveHints } from "../support/hint-proofs.ts";

const route = (route, rest = {}) => ({ route, ...rest });
const realIpFrom = (network) =>
  route(
    `set_real_ip_from ${network}; real_ip_header X-Forwarded-For; proxy_set_header X-Forwarded-For $remote_addr;`,
  );
const HTTP_11 = "proxy_http_version 1.1;";
const LARGE_HEADERS = { outer: "large_client_header_buffers 4 512k;" };
const CACHE = { http: "proxy_cache_path cache keys_zone=app:1m;" };
const ERROR_PAGE = 'error_page 500 /sorry; location /sorry { return 200 "Sorry"; }';

proveHints("nginx", {
  host: [{}, route("proxy_set_header Host $host;")],
  header_underscore: [{}, { outer: "underscores_in_headers on;" }],
  client_ip: [
    route("proxy_set_header X-Forwarded-For $proxy_add_x_forwarded_for;"),
    route("proxy_set_header X-Forwarded-For $remote_addr;"),
  ],
  "client_ip.believed": [realIpFrom("127.0.0.1"), realIpFrom("10.0.0.0/8")],
  scheme: [{ tls: true }, route("proxy_set_header X-Forwarded-Proto $scheme;", { tls: true })],
  path_encoded_slash: [{ uri: "/" }, {}],
  path_double_slash: [{ uri: "/" }, { uri: "/", outer: "merge_slashes off;" }],
  path_dot_segments: [{ uri: "/" }, {}],
  methods: [route("limit_except GET POST { deny all; }"), {}],
  chunked_body: [{}, route(`proxy_request_buffering off; ${HTTP_11}`)],
  upload_streaming: [{}, route("proxy_request_buffering off;")],
  max_body: [route("client_max_body_size 3000000;"), route("client_max_body_size 0;"), 3_000_000],
  max_header: [{}, LARGE_HEADERS, 8192],
  max_target: [{}, LARGE_HEADERS, 8192],
  max_reply_header: [{}, route("proxy_buffer_size 512k; proxy_buffers 4 512k;"), 4096],
  reply_streaming: [{}, route("proxy_buffering off;")],
  "reply_headers.dropped": [route("proxy_hide_header Set-Cookie;"), route("proxy_pass_header Server;")],
  redirect_location: [
    route("proxy_redirect off;"),
    route("proxy_redirect off; proxy_set_header Host $http_host;"),
  ],
  "redirect_location.rewritten": [
    route("proxy_redirect http://app/ https://old.example/;"),
    route("proxy_redirect default;"),
  ],
  error_body: [
    route("proxy_intercept_errors on;", { outer: ERROR_PAGE }),
    route("proxy_intercept_errors off;", { outer: ERROR_PAGE }),
  ],
  compression: [route("gzip on;"), route("gzip off;")],
  caching: [
    route("proxy_cache app; proxy_cache_valid 1m; proxy_ignore_headers Cache-Control;", CACHE),
    route("proxy_cache app; proxy_cache_valid 1m;", CACHE),
  ],
  websocket: [
    {},
    route(`proxy_set_header Upgrade $http_upgrade; proxy_set_header Connection upgrade; ${HTTP_11}`),
  ],
  upstream_protocol: [{}, route(HTTP_11)],
  upstream_reuse: [{}, route(`proxy_set_header Connection ""; ${HTTP_11}`, { upstream: "keepalive 4;" })],
  post_retry: [
    route("proxy_next_upstream error non_idempotent;", { upstream: "server BACKEND;" }),
    route("proxy_next_upstream error;", { upstream: "server BACKEND;" }),
  ],
  reply_timeout: [route("proxy_read_timeout 1s;"), route("proxy_read_timeout 9s;"), 1],
  idle_timeout: [route("proxy_read_timeout 1s;"), route("proxy_read_timeout 9s;"), 1],
  upload_timeout: [route("client_body_timeout 1s;"), route("client_body_timeout 9s;"), 1],
});
