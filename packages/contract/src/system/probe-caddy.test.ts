import { proveHints } from "../support/hint-proofs.ts";

const transport = (line) => ({ upstream: `transport http {\n ${line}\n }` });
const headerSize = (size) => ({ outer: `max_header_size ${size}` });
const timeout = (line) => ({ outer: `timeouts {\n ${line}\n }` });
const maxSize = (size) => ({ route: `request_body {\n max_size ${size}\n }` });

proveHints("caddy", {
  host: [{ upstream: "header_up Host {upstream_hostport}" }, { upstream: "header_up Host {hostport}" }],
  client_ip: [{ upstream: "trusted_proxies 127.0.0.0/8" }, { upstream: "trusted_proxies 10.0.0.0/8" }],
  path_double_slash: [{ route: "uri strip_prefix /debug" }, {}],
  max_body: [maxSize("1MB"), maxSize("10MB"), 1_000_000],
  // Go allows 4 KiB more than it is told.
  max_header: [headerSize("16KiB"), headerSize("1MiB"), 20_400],
  max_target: [headerSize("16KiB"), headerSize("1MiB"), 20_400],
  max_reply_header: [transport("max_response_header 16KiB"), transport("max_response_header 1MiB"), 16_384],
  error_body: [{ upstream: '@error status 500\n handle_response @error {\n respond "Sorry" 500\n }' }, {}],
  compression: [{ route: "encode gzip" }, {}],
  upstream_reuse: [transport("keepalive off"), transport("keepalive 1m")],
  reply_timeout: [transport("response_header_timeout 1s"), transport("response_header_timeout 9s"), 1],
  idle_timeout: [timeout("write 1s"), timeout("write 9s"), 1],
  total_timeout: [timeout("write 1s"), timeout("write 9s"), 1],
  upload_timeout: [timeout("read_body 1s"), timeout("read_body 9s"), 1],
});
