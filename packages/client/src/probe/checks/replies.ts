// What happens to a reply on its way back.
import { PROBE_EVENTS, PROBE_TEXT_TYPES } from "@wirebin/core";
import { valuesNamed } from "../../http/reply-reader.ts";
import { type Check, onNativeEngine } from "../check.ts";
import { hasReport } from "../prober.ts";
import { newNonce } from "../sender.ts";
import { isStreamed } from "../streaming.ts";
import { changesToReply } from "../traces.ts";
import { listed } from "../units.ts";
import { changed, ok, Refused } from "../verdict.ts";

/** Enough for a cache that keeps a reply only on its second use, or for two caches side by side. */
const CACHE_TRIES = 4;

export const replyStreaming: Check = {
  id: "reply_streaming",
  subject: "Requests for server-sent events",
  isSerious: true,
  async run(prober) {
    const { streams, ...evidence } = await isStreamed(
      prober,
      prober.replicas.lowest("max_delay_ms"),
      "--max-delay",
      async (amount) => {
        const ask = { action: "events", amount, waitMs: amount } as const;
        return (await prober.insist({ ask, passes: ({ body }) => body.endsWith(PROBE_EVENTS.last) })).bodyMs;
      },
    );
    return streams
      ? ok("Server-sent events arrive as they are sent", evidence)
      : changed("Server-sent events are held until the end", evidence);
  },
};

export const replyHeaders: Check = {
  id: "reply_headers",
  subject: "Requests whose reply sets cookies",
  async run(prober) {
    const exchange = await prober.deliver({ action: "headers" });
    const changes = changesToReply(exchange);
    const evidence = {
      sent: exchange.report.reply_headers.map(([name]) => name),
      received: { ...changes, set_cookie_lines: valuesNamed(exchange.headers, "set-cookie").length },
    };
    const written = valuesNamed(exchange.report.reply_headers, "set-cookie");
    const isJoined = valuesNamed(exchange.headers, "set-cookie").some((line) =>
      written.every((cookie) => line.includes(cookie)),
    );
    const rewritten = changes.rewritten.filter((name) => !isJoined || name !== "set-cookie");
    const clauses = [
      isJoined && "have their Set-Cookie lines joined",
      changes.dropped.length > 0 && `lose ${listed(changes.dropped)}`,
      rewritten.length > 0 && `have ${listed(rewritten)} rewritten`,
      changes.added.length > 0 && `gain ${listed(changes.added)}`,
    ].filter(Boolean);
    if (clauses.length === 0) return ok("Reply headers pass unchanged, with two Set-Cookie lines", evidence);
    return changed(`Replies ${clauses.join("; ")}`, {
      ...evidence,
      cause: changes.dropped.length > 0 ? "dropped" : "other",
    });
  },
};

/** The app names itself by the `Host` that it gets. Does its redirect lead the client back through the proxy? */
export const redirectLocation: Check = {
  id: "redirect_location",
  subject: "Requests that the app redirects",
  isSerious: true,
  async run(prober) {
    const { headers, report, request, nonce } = await prober.deliver({ action: "redirect" });
    const [written = ""] = valuesNamed(report.reply_headers, "location");
    const [arrived] = valuesNamed(headers, "location");
    const shown = (location: string): string =>
      location.replace(new RegExp(`/_wirebin/probe/${nonce}/report/0$`), "/…").replace(/\?.*/s, "?…");
    const evidence = (location: string): object => ({
      sent: { address: shown(written) },
      received: { location, address: arrived && shown(arrived) },
    });
    if (arrived === undefined)
      return changed("Redirects lose their Location", { ...evidence("dropped"), cause: "dropped" });
    const asked = new URL(`${prober.sender.site.url.protocol}//${valuesNamed(request.headers, "host")[0]}`);
    const leadsTo = URL.canParse(arrived, asked.href) ? new URL(arrived, asked) : undefined;
    // That the app knows neither the scheme nor a prefix is no change to its Location.
    if (arrived === written && leadsTo?.host === asked.host)
      return ok("Location passes unchanged", evidence("kept"));
    if (arrived === written)
      return changed(
        `Redirects lead to ${leadsTo?.host}, the host that the app was given`,
        evidence("leads elsewhere"),
      );
    if (leadsTo?.href === asked.origin + prober.sender.targetOf({ nonce }))
      return ok("Location is rewritten to the URL that the client used", evidence("corrected"));
    return changed(`Location is rewritten to ${shown(arrived)}`, {
      ...evidence("rewritten"),
      cause: "rewritten",
    });
  },
};

export const errorBody: Check = {
  id: "error_body",
  subject: "Requests that the app answers with 500",
  async run(prober) {
    const sent = { status: 500 };
    try {
      const { status } = await prober.insist({ ask: { action: "error" }, passes: hasReport });
      const evidence = { sent, received: { status, body: "kept" } };
      return status === 500
        ? ok("The app's 500 passes with its body", evidence)
        : changed(`The app's 500 becomes a ${status}`, { ...evidence, cause: "status" });
    } catch (error) {
      if (!(error instanceof Refused) || error.answer.status === 0) throw error;
      const { status } = error.answer;
      return changed(
        status === 500 ? "The body of the app's 500 is replaced" : `The app's 500 is replaced by a ${status}`,
        { sent, received: { status, body: "replaced" } },
      );
    }
  },
};

export const compression: Check = {
  id: "compression",
  subject: "Requests with Accept-Encoding",
  blindSpot: ({ replicas }) =>
    replicas.haveBlindSpot("added_reply_headers") ? onNativeEngine("forbids proxies to compress") : undefined,
  async run(prober) {
    const sent = "gzip, br, zstd";
    const encodings: Record<string, string> = {};
    let isOfferLost = false;
    for (const [amount, type] of PROBE_TEXT_TYPES.entries()) {
      const { headers } = await prober.insist({
        ask: { action: "text", amount, headers: [["Accept-Encoding", sent]] },
        passes: ({ status, failure }) => status === 200 && !failure,
      });
      const [encoding = "identity"] = valuesNamed(headers, "content-encoding");
      if (encoding !== "identity") encodings[type] = encoding;
      isOfferLost ||= valuesNamed(headers, "x-wirebin-gzip-offered")[0] === "false";
    }
    const evidence = {
      sent,
      received: {
        encodings: Object.entries(encodings).map((pair) => pair.join(" by ")),
        app_is_offered_gzip: !isOfferLost,
      },
    };
    const used = [...new Set(Object.values(encodings))];
    if (used.length > 0)
      return changed(
        `Replies in ${listed(Object.keys(encodings))} are compressed with ${listed(used)}`,
        evidence,
      );
    return isOfferLost
      ? changed("Accept-Encoding does not reach the app", { ...evidence, cause: "dropped" })
      : ok("Replies are not compressed on the way", evidence);
  },
};

export const caching: Check = {
  id: "caching",
  subject: "Requests for a private reply",
  isSerious: true,
  async run(prober) {
    const sent = "Cache-Control: private, max-age=60";
    const nonce = newNonce();
    const serials = new Set<string>();
    for (let count = 1; count <= CACHE_TRIES; count++) {
      serials.add((await prober.deliver({ action: "private", nonce })).report.serial);
      if (serials.size < count) return changed("A private reply is served again from a cache", { sent });
    }
    return ok("A private reply is not cached", { sent });
  },
};
