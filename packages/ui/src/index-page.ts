import type { About, HttpRequest } from "@wirebin/core";
import { clientIp, escapeHtml, type Reply, reply, requestOrigin, shellQuote } from "@wirebin/core";
import type { Listing } from "@wirebin/kit";

const STYLE = `
:root{color-scheme:light dark;--line:light-dark(#dfe3e8,#2b313a);--soft:light-dark(#59636e,#9aa4b1);
--panel:light-dark(#f4f6f8,#181c22);--accent:light-dark(#0b62d6,#6cb0ff)}
body{font:16px/1.5 system-ui,sans-serif;max-width:54rem;margin:0 auto;padding:2.5rem 1.25rem;
background:light-dark(#fff,#0f1216);color:light-dark(#1b2026,#e4e8ed)}
h1{margin:0;font-size:2rem}h1 small{font-size:.9rem;font-weight:400}h2{font-size:1.1rem;margin:2rem 0 .5rem}
small,.soft,th{color:var(--soft)}a{color:var(--accent)}p,td{overflow-wrap:anywhere}
code,pre{font:.875rem/1.5 ui-monospace,monospace}
pre{background:var(--panel);border:1px solid var(--line);border-radius:6px;padding:.6rem .8rem;margin:.5rem 0;
white-space:pre-wrap;overflow-wrap:anywhere;user-select:all}
table{border-collapse:collapse;width:100%}td,th{text-align:left;vertical-align:baseline;padding:.35rem .75rem .35rem 0;
border-bottom:1px solid var(--line)}th{padding-top:1.25rem;font-size:.8rem;text-transform:uppercase}
td:first-child{width:4.5rem;overflow-wrap:normal}td:nth-child(2){width:40%}`;

/** The page that a browser gets at the root. It has no script, and its policy allows none. */
export function indexPage(
  request: HttpRequest,
  about: About,
  prefix: string,
  listings: readonly Listing[],
): Reply {
  const { wirebin_token: token } = request.query;
  const query = typeof token === "string" ? `?wirebin_token=${encodeURIComponent(token.toWellFormed())}` : "";
  const url = (path: string): string => shellQuote(requestOrigin(request) + prefix + path + query);
  const commands = [
    `curl -s ${url("/echo")} -d '{"hello":"world"}' -H 'content-type: application/json' | jq`,
    `curl -i ${url("/status/503")}`,
    `curl -s ${url("/delay/1500")}`,
  ];
  const page = `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">
<title>wirebin</title><link rel="icon" href="data:,"><style>${STYLE}</style>
<h1>wirebin <small>${escapeHtml(`${about.version} on ${about.runtime}`)}</small></h1>
<p class="soft">What arrived? Was it right? How does my client cope?</p>
<p>Your address is <code>${escapeHtml(clientIp(request.headers, request.peerIp).ip)}</code>.</p>
${listings.map((listing) => banner(listing, query)).join("")}
<h2>Try it <small>(click a line to select it)</small></h2>
${commands.map((command) => `<pre>${escapeHtml(command)}</pre>`).join("\n")}
<h2>Endpoints</h2>
<table>${listings.map((listing, index) => row(listing, listings[index - 1], query)).join("\n")}</table>
<h2>What this runtime cannot show</h2>
<ul>${Object.values(about.blindSpots)
    .map((text) => `<li>${escapeHtml(text)}</li>`)
    .join("")}</ul>
</html>
`;
  const policy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'";
  return reply(page, {
    headers: { "content-type": "text/html; charset=utf-8", "content-security-policy": policy },
  });
}

function banner({ path, endpoint: { policy } }: Listing, query: string): string {
  return typeof policy?.banner === "string"
    ? `<p><a href="${escapeHtml(path + query)}">${escapeHtml(policy.banner)}</a></p>`
    : "";
}

function row(
  { module, methods, path, endpoint }: Listing,
  above: Listing | undefined,
  query: string,
): string {
  const heading = module === above?.module ? "" : `<tr><th colspan="3">${escapeHtml(module)}</th></tr>`;
  const canVisit = !/[:*]/.test(path) && (methods.includes("GET") || methods.includes("ANY"));
  const shown = escapeHtml(path);
  return `${heading}<tr><td><code class="soft">${escapeHtml(methods.join(" "))}</code></td>
<td><code>${canVisit ? `<a href="${escapeHtml(path + query)}">${shown}</a>` : shown}</code></td>
<td>${escapeHtml(endpoint.summary ?? "")}</td></tr>`;
}
