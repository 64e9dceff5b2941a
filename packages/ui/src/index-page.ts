import type { About, HttpRequest } from "@wirebin/core";
import { clientIp, escapeHtml, type Reply } from "@wirebin/core";
import type { Listing } from "@wirebin/kit";
import { pageReply } from "./page-reply.ts";

/** The page that a browser gets at the root. Its script fills in the endpoints, from `/openapi.json`. */
export async function indexPage(
  request: HttpRequest,
  about: About,
  prefix: string,
  listings: readonly Listing[],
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
<header class="row"><h1>wirebin</h1><span class="soft">${escapeHtml(`${about.version} on ${about.runtime}`)}</span></header>
<main class="index">
<p>What arrived? Was it right? How does my client cope? Open an endpoint to try it.</p>
<p>Your address is <code>${escapeHtml(ip)}</code>${peer}.</p>
${banners.join("")}
<h2>Endpoints</h2>
<noscript><p>Trying them needs JavaScript. They are listed in ${link("/openapi.json", "openapi.json")}.</p></noscript>
<div id="endpoints" data-prefix="${escapeHtml(prefix)}"></div>
<h2>What this engine cannot show</h2>
${blindSpots.length > 0 ? `<ul>${blindSpots.join("")}</ul>` : "<p>It has no known blind spots.</p>"}
</main></html>
`;
  return pageReply(page, POLICY);
}
