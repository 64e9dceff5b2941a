import { CURL_FLAGS_HELP } from "../curl-flags.ts";
import { PROXIES } from "./hints.ts";

/** What `wirebin probe --help` prints. */
export const PROBE_HELP: string = `wirebin probe: finds out what a proxy does to your traffic.

Usage: wirebin probe URL [flags]   URL reaches a wirebin with --engine wire through the proxy
       wirebin probe A B [flags]   shows where two differ; each is a URL, or a file saved from --json

  --json                       Print the results as JSON
  -v, --verbose                Show every check, with what was sent and what arrived
  --slow                       Also measure timeouts, which takes as long as the server's --max-delay
  --path PATH                  Also see how this path and query arrive; repeatable
  --only ID,…                  Run only these checks
  --proxy NAME                 Name settings for this proxy: ${PROXIES.join(", ")}
${CURL_FLAGS_HELP}
It exits with 0 whatever it finds, with 1 if it cannot run or if A and B differ, and with 2 for a bad argument.
`;
