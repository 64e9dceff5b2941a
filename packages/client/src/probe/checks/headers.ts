// What happens to a request's headers.
import { forwardedFor, type ProbeReport, parseForwarded } from "@wirebin/core";
import { type Field, valuesNamed } from "../../http/reply-reader.ts";
import { type Check, needsWire } from "../check.ts";
import { addedToRequest, isDirect, showsProxy } from "../traces.ts";
import { listed } from "../units.ts";
import { changed, ok, skipped } from "../verdict.ts";

/** Of a range that is reserved for documentation. */
const MADE_UP_ADDRESS = "203.0.113.77";
const ADDRESS_HEADERS = [
  "x-forwarded-for",
  "forwarded",
  "x-real-ip",
  "true-client-ip",
  "cf-connecting-ip",
  "x-envoy-external-address",
];

export const host: Check = {
  id: "host",
  subject: "Requests",
  async run({ first: { request, report } }) {
    const [sent = ""] = valuesNamed(request.headers, "host");
    const address = report.headers.host ?? "";
    const evidence = (host: string): object => ({ sent: { address: sent }, received: { host, address } });
    if (address.toLowerCase() === sent.toLowerCase()) return ok("Host arrives unchanged", evidence("kept"));
    if (address.toLowerCase() === sent.toLowerCase().replace(/:\d+$/, ""))
      return ok("Host keeps its name, but not its port", evidence("without port"));
    return address
      ? changed(`Host arrives as ${address}`, evidence("replaced"))
      : changed("Host is dropped", evidence("dropped"));
  },
};

export const headerUnderscore: Check = {
  id: "header_underscore",
  subject: "Headers with an underscore",
  async run(prober) {
    const sent = "X_Probe_Name";
    const { headers } = (await prober.deliver({ headers: [[sent, "1"]] })).report;
    if (headers.x_probe_name) return ok("Headers with an underscore pass", { sent });
    if (headers["x-probe-name"])
      return changed("Underscores in a header's name become hyphens", {
        sent,
        received: "x-probe-name",
        cause: "renamed",
      });
    return changed("Headers with an underscore are dropped", { sent, received: null });
  },
};

export const headerCase: Check = {
  id: "header_case",
  subject: "Header names in mixed case",
  blindSpot: needsWire("the case of header names"),
  async run(prober) {
    const sent = "X-pRoBe-CASE";
    const { header_lines = [], http_version } = (await prober.deliver({ headers: [[sent, "1"]] })).report;
    const received = header_lines.find(([name]) => name?.toLowerCase() === sent.toLowerCase())?.[0] ?? null;
    if (received === sent) return ok("Header names keep their case", { sent, received });
    if (received === null)
      return changed("Headers of an unknown name are dropped", { sent, received, cause: "dropped" });
    if (http_version === "HTTP/2")
      return changed("Header names are lower-cased, as HTTP/2 requires", { sent, received, cause: "http2" });
    return changed(
      received === sent.toLowerCase()
        ? "Header names are lower-cased"
        : `Header names change their case, as in ${received}`,
      { sent, received },
    );
  },
};

export const headerRepeats: Check = {
  id: "header_repeats",
  subject: "Repeated headers",
  blindSpot: needsWire("whether repeated headers were joined"),
  async run(prober) {
    const sent = ["one", "two"];
    const { report } = await prober.deliver({
      headers: sent.map((value): Field => ["X-Probe-Repeat", value]),
    });
    const received = valuesNamed(report.header_lines ?? [], "x-probe-repeat");
    if (received.join("\n") === sent.join("\n"))
      return ok("Repeated headers stay apart, and in order", { sent, received });
    if (/^one, ?two$/.test(received.join("\n")))
      return changed("Repeated headers are joined into one line", { sent, received });
    return changed(
      received.length < sent.length ? "Repeated headers lose values" : "Repeated headers are rewritten",
      { sent, received },
    );
  },
};

export const headersAdded: Check = {
  id: "headers_added",
  subject: "Requests",
  async run({ first }) {
    // Only names: a proxy may add a secret for the app.
    const received = addedToRequest(first);
    return received.length === 0
      ? ok("No header is added to requests")
      : changed(`Requests gain ${listed(received)}`, { received });
  },
};

export const credentials: Check = {
  id: "credentials",
  subject: "Requests with Authorization and cookies",
  isSerious: true,
  async run(prober) {
    // The user's own stay, since the proxy may demand them.
    const own = (name: string): string[] => valuesNamed(prober.sender.site.headers, name);
    const authorization = own("authorization")[0] ?? "Bearer wirebin-probe";
    const cookies = ["wirebin_probe_a=1", "wirebin_probe_b=2"];
    const { headers } = (
      await prober.deliver({
        headers: [
          ["Authorization", authorization],
          ["Cookie", [...own("cookie"), ...cookies].join("; ")],
        ],
      })
    ).report;
    const fate = (arrived: string | undefined, isSame: boolean): string =>
      isSame ? "kept" : arrived?.trim() ? "altered" : "dropped";
    const received = {
      Authorization: fate(headers.authorization, headers.authorization === authorization),
      Cookie: fate(
        headers.cookie,
        cookies.every((cookie) => headers.cookie?.split(/; */).includes(cookie)),
      ),
    };
    const losses = Object.entries(received).filter(([, each]) => each !== "kept");
    if (losses.length === 0) return ok("Authorization and cookies pass", { received });
    return changed(listed(losses.map(([name, each]) => `${name} is ${each}`)), { received });
  },
};

export const clientIp: Check = {
  id: "client_ip",
  subject: "Requests with an X-Forwarded-For",
  async run(prober) {
    const { first } = prober;
    if (isDirect(first))
      return ok("The app sees the client's own address", { received: { address: first.report.peer_ip } });
    if (!showsProxy(first) && !first.report.proxy_source_ip)
      return skipped(`Nothing shows that a proxy reads the HTTP. The app sees ${first.report.peer_ip}`);
    const toldBy = [
      ...addedToRequest(first).filter((name) => ADDRESS_HEADERS.includes(name)),
      ...(first.report.proxy_source_ip ? ["the PROXY header"] : []),
    ];
    const { report } = await prober.deliver({ headers: [["X-Forwarded-For", MADE_UP_ADDRESS]] });
    const hops = forwardedFor(report.headers);
    const isPassedOn = hops.includes(MADE_UP_ADDRESS);
    // Either it got into another header, or it displaced the address that this one has otherwise.
    const isBelieved = ADDRESS_HEADERS.some((name) =>
      name === "x-forwarded-for"
        ? toldBy.includes(name) && hops.join() === MADE_UP_ADDRESS
        : report.headers[name]?.includes(MADE_UP_ADDRESS),
    );
    const evidence = {
      sent: { "X-Forwarded-For": MADE_UP_ADDRESS },
      received: {
        told_by: toldBy,
        made_up: isBelieved ? "believed" : isPassedOn ? "passed on" : "dropped",
        address: report.headers["x-forwarded-for"] ?? null,
      },
    };
    if (isBelieved)
      return changed("A made-up X-Forwarded-For is taken for the client's address", {
        ...evidence,
        cause: "believed",
      });
    if (isPassedOn && hops.length > 1)
      return changed("A made-up X-Forwarded-For is passed on, before the real address", evidence);
    if (isPassedOn)
      return changed(
        `A made-up X-Forwarded-For is passed on, and ${toldBy.length > 0 ? `the real address is in ${listed(toldBy)}` : "the app is not told the real one"}`,
        evidence,
      );
    if (toldBy.length === 0 && hops.length === 0)
      return changed("The app is not told the client's address", evidence);
    return ok(
      `The client's address is in ${listed(toldBy) || "x-forwarded-for"}, and a made-up one is dropped`,
      evidence,
    );
  },
};

export const scheme: Check = {
  id: "scheme",
  subject: "Requests",
  async run({ first: { report }, sender }) {
    const sent = sender.site.url.protocol.slice(0, -1);
    const claimed = claimedScheme(report);
    const evidence = {
      sent,
      received: { scheme: claimed ?? report.scheme, is_forwarded: claimed !== undefined },
    };
    if (evidence.received.scheme === sent)
      return ok(`The app ${claimed ? "is told" : "sees"} that the scheme is ${sent}`, evidence);
    return changed(
      claimed
        ? `The app is told ${claimed} for a request by ${sent}`
        : `The app is not told that the client used ${sent}`,
      evidence,
    );
  },
};

function claimedScheme({ headers }: ProbeReport): string | undefined {
  const claim =
    headers["x-forwarded-proto"]?.split(",")[0] ?? parseForwarded(headers.forwarded ?? "").hops[0]?.proto;
  return claim?.trim().toLowerCase();
}
