import type { About, HttpRequest } from "@wirebin/core";
import { clientIp, escapeHtml, FAULTS, publicUrl, type Reply } from "@wirebin/core";
import type { Listing } from "@wirebin/kit";
import type { IndexFacts } from "../page/index/facts.ts";
import { pageReply } from "./page-reply.ts";

/** What the server knows and its endpoints do not show. */
interface Setup {
  readonly hasContract: boolean;
  /** Where the mock port listens, if it is on. */
  readonly mockUrl: string | undefined;
}

/** The page that a browser gets at the root. Its script fills in the middle, from the facts and `/openapi.json`. */
export async function indexPage(
  request: HttpRequest,
  about: About,
  { prefix, listings }: { prefix: string; listings: readonly Listing[] },
  setup: Setup,
): Promise<Reply> {
  const { HTML, POLICY } = await import("../dist/index-page.ts");
  const { wirebin_token: token } = request.query;
  const query = typeof token === "string" ? `?wirebin_token=${encodeURIComponent(token.toWellFormed())}` : "";
  // Relative links survive a proxy that moves the root. At `/prefix`, they start from its parent.
  const root = request.path.endsWith("/") ? "." : `.${prefix.slice(prefix.lastIndexOf("/"))}`;
  const link = (path: string, text: string): string =>
    `<a href="${escapeHtml(root + path + query)}">${escapeHtml(text)}</a>`;
  const banners = listings.map(({ path, endpoint: { policy } }) =>
    policy?.banner ? `<p>${link(path.slice(prefix.length), policy.banner)}</p>` : "",
  );
  const blindSpots = Object.values(about.blindSpots).map((text) => `<li>${escapeHtml(text)}</li>`);
  const { ip } = clientIp(request.headers, request.peerIp);
  const peer =
    !request.peerIp || ip === request.peerIp
      ? ""
      : `, says a header; the peer is <code>${escapeHtml(request.peerIp)}</code>`;
  const page = `${HTML}
<header class="row"><h1>wirebin</h1><span class="soft version">${escapeHtml(`${about.version} on ${about.runtime}, ${about.engine} engine`)}</span>
<span class="soft">Your address is <code>${escapeHtml(ip)}</code>${peer}</span></header>
<main class="index">
${banners.join("")}
<noscript><p>This page and ${link("/ui", "the one for bins")} need JavaScript. The endpoints are listed in ${link("/openapi.json", "openapi.json")}.</p></noscript>
<div id="index" data-facts="${escapeHtml(JSON.stringify(factsOf(request, about, prefix, setup)))}"></div>
<h2>What this engine cannot show</h2>
${blindSpots.length > 0 ? `<ul>${blindSpots.join("")}</ul>` : "<p>It has no known blind spots.</p>"}
</main></html>
`;
  return pageReply(page, POLICY);
}

function factsOf(
  request: HttpRequest,
  about: About,
  prefix: string,
  { hasContract, mockUrl }: Setup,
): IndexFacts {
  const { faults = [] } = request.incoming;
  // Its host is the address that it is bound to, which a visitor has no use for.
  const [, protocol, port] = /^(\w+:).*:(\d+)$/.exec(mockUrl ?? "") ?? [];
  return {
    prefix,
    publicRoot: request.publicBase && publicUrl(request, prefix),
    isWireEngine: about.engine === "wire",
    faults,
    missingFaults: FAULTS.filter((fault) => !faults.includes(fault)),
    hasContract,
    mock: protocol && port ? { protocol, port } : undefined,
  };
}
