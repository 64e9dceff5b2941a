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
  -H, --header 'NAME: VALUE'   Send this with every request; repeatable. @FILE reads a line for each
  --cacert FILE                Trust only these authorities, in PEM
  -k, --insecure               Do not verify the certificate
  --resolve HOST:PORT:ADDRESS  Connect to this address for that host and port

For a server with --token, set WIREBIN_TOKEN or add ?wirebin_token=… to the URL.
It exits with 0 whatever it finds, with 1 if it cannot run or if A and B differ, and with 2 for a bad argument.
`;
