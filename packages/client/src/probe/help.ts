import { CURL_FLAGS_HELP } from "../curl-flags.ts";
import { PROXIES } from "./hints.ts";

/** What `wirebin probe --help` prints below its summary. */
export const PROBE_HELP: string = `Usage: wirebin probe URL [flags]
       wirebin probe A B [flags]

Run wirebin --engine wire behind the proxy, and give the URL that reaches it through the proxy.
With A and B, each a URL or a file saved from --json, the probe shows where the two differ.

  --json                       Print the results as JSON
  -v, --verbose                Show every check, with what was sent and what arrived
  --slow                       Also measure timeouts; this takes as long as the server's --max-delay
  --path PATH                  Also show how this path and query arrive; repeatable
  --only ID,…                  Run only these checks; --json shows their ids
  --proxy NAME                 Say which of this proxy's settings to look at for each finding:
                               ${PROXIES.join(", ")}
${CURL_FLAGS_HELP}

Examples:
  wirebin probe http://localhost:8080 --json > before.json
  wirebin probe before.json http://localhost:8080

It exits with 0 whatever it finds at one URL, with 1 if it cannot run or if A and B differ, and
with 2 for a bad argument.
`;
