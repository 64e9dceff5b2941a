import { proveHints } from "../support/hint-proofs.ts";

const outer = (outer, rest = {}) => ({ outer, ...rest });
const SLASH_KEPT = outer("AllowEncodedSlashes NoDecode", { upstream: "nocanon" });
const CACHE = "CacheRoot FOLDER\nCacheEnable disk /";
const ERROR_PAGE = 'ErrorDocument 500 "Sorry"';

proveHints("apache", {
  host: [{}, outer("ProxyPreserveHost On")],
  client_ip: [{}, outer("RequestHeader unset X-Forwarded-For")],
  scheme: [{ tls: true }, outer("RequestHeader set X-Forwarded-Proto expr=%{REQUEST_SCHEME}", { tls: true })],
  "path_encoded_slash.refused": [{}, SLASH_KEPT],
  path_encoded_slash: [outer("AllowEncodedSlashes On"), SLASH_KEPT],
  path_double_slash: [{}, outer("MergeSlashes Off")],
  chunked_body: [{}, outer("SetEnv proxy-prefetch-nonblocking 1")],
  max_header: [{}, outer("LimitRequestFieldSize 500000"), 8190],
  max_target: [{}, outer("LimitRequestLine 500000"), 8190],
  max_reply_header: [{}, { upstream: "responsefieldsize=500000" }, 8192],
  redirect_location: [{}, outer("ProxyPassReverse / http://BACKEND/")],
  error_body: [outer(`ProxyErrorOverride On\n${ERROR_PAGE}`), outer(`ProxyErrorOverride Off\n${ERROR_PAGE}`)],
  compression: [outer("AddOutputFilterByType DEFLATE text/html"), {}],
  caching: [outer(`${CACHE}\nCacheStorePrivate On`), outer(`${CACHE}\nCacheStorePrivate Off`)],
  websocket: [{}, { upstream: "upgrade=websocket" }],
  upstream_protocol: [outer("SetEnv force-proxy-request-1.0 1"), outer("UnsetEnv force-proxy-request-1.0")],
  upstream_reuse: [{ upstream: "disablereuse=On" }, { upstream: "disablereuse=Off" }],
  reply_timeout: [outer("ProxyTimeout 1"), outer("ProxyTimeout 9"), 1],
  idle_timeout: [outer("ProxyTimeout 1"), outer("ProxyTimeout 9"), 1],
  upload_timeout: [outer("RequestReadTimeout body=1"), outer("RequestReadTimeout body=9"), 1],
});
