// Twilio signs the URL that it called, which a server behind a proxy has to work out.
import { type HttpRequest, publicUrl, requestOrigin } from "@wirebin/core";

/** The orders of up to this many parameters are all tried. Of more, those that one move makes. */
const MAX_PERMUTED = 5;
const MAX_REORDERED = 20;
/** The escapes that a URL parser makes of raw characters. */
const MADE_BY_A_PARSER = /%(2[27]|3[ce]|5e|60|7[bd]|[89a-f][\da-f])/i;

function queryOf(request: HttpRequest): string {
  return request.queryString === "" && !request.incoming.target.endsWith("?")
    ? ""
    : `?${request.queryString}`;
}

function isHandshake({ headers }: HttpRequest): boolean {
  return /^websocket$/i.test(headers.upgrade ?? "");
}

/** Twilio signs with the port for some products and without for others, and its libraries accept both. */
function portSpellings(url: string): string[] {
  const [, scheme, host, port = scheme === "https" ? ":443" : ":80", rest] =
    /^(\w+):\/\/(\[[^\]]*\]|[^:/?]*)(:\d+)?(.*)$/s.exec(url) ?? [];
  return [`${scheme}://${host}${rest}`, `${scheme}://${host}${port}${rest}`];
}

/** What comes before our own path: the public URL's origin and prefix, and else what `Host` says. */
function basesOf(request: HttpRequest): string[] {
  const bases = [...new Set([publicUrl(request, ""), requestOrigin(request)])];
  return isHandshake(request)
    ? bases.flatMap((base) => [base.replace(/^\w+/, "wss"), base.replace(/^http/, "ws"), base])
    : bases;
}

/**
 * The URLs that count as this request's own, the public one first. As in Twilio's package, each counts as it
 * arrived, as a URL parser writes it, and with its query written anew.
 */
export function ownUrls(request: HttpRequest): string[] {
  const { parse, stringify } = process.getBuiltinModule("node:querystring");
  const spellings = basesOf(request).flatMap((base) => {
    const url = base + request.path + queryOf(request);
    const parsed = URL.canParse(url) ? new URL(url).href : url;
    return [url, parsed, parsed.replace(/(?<=\?).+/s, (query) => stringify(parse(query)))];
  });
  return [...new Set(spellings.flatMap(portSpellings))];
}

/** Whether the target has an escape that the runtime may have made, so that the one which was sent is not known. */
export function mayBeRewritten(request: HttpRequest): boolean {
  const { mayDiffer = [] } = request.incoming;
  return (
    mayDiffer.includes("path") &&
    mayDiffer.includes("query_string") &&
    MADE_BY_A_PARSER.test(request.path + request.queryString)
  );
}

/** The URLs that may have become this one on the way, each with what to say if it is the one that was signed. */
export function* otherUrls(request: HttpRequest): Generator<{ url: string; message: string }> {
  for (const { url, outline } of proxiedUrls(request))
    yield {
      url,
      message: `The sender signed the URL ${outline}, and a proxy may have changed it. Verify with the public URL`,
    };
  const message =
    "The sender signed the query's parameters in another order, which a proxy or a framework may have changed";
  const starts = basesOf(request).flatMap((base) => portSpellings(base + request.path));
  for (const order of otherOrders(request.queryString.split("&")))
    for (const start of starts) yield { url: `${start}?${order.join("&")}`, message };
}

function* otherOrders(items: readonly string[]): Generator<string[]> {
  if (items.length < 2 || items.length > MAX_REORDERED) return;
  if (items.length <= MAX_PERMUTED) return yield* permutations(items);
  yield* [items.toSorted(), items.toReversed()];
  for (const [from, item] of items.entries())
    for (const to of items.keys()) yield items.toSpliced(from, 1).toSpliced(to, 0, item);
}

function permutations(items: readonly string[]): string[][] {
  return items.length === 0
    ? [[]]
    : items.flatMap((item, at) => permutations(items.toSpliced(at, 1)).map((rest) => [item, ...rest]));
}

/** The URLs that a proxy may have turned into this one. Their outlines omit the path, which may hold a secret. */
function* proxiedUrls(request: HttpRequest): Generator<{ url: string; outline: string }> {
  const { headers, path } = request;
  const first = (name: string): string | undefined => headers[name]?.split(",")[0]?.trim();
  const ownHost = requestOrigin(request).replace(/^\w+:\/\//, "");
  const port = first("x-forwarded-port");
  const hosts = [
    ownHost,
    request.publicBase?.origin.replace(/^\w+:\/\//, ""),
    first("x-forwarded-host"),
    first("x-original-host"),
    /(?:^|;)\s*host="?([^";]+)/i.exec(first("forwarded") ?? "")?.[1],
  ]
    .flatMap((host) => (host && port ? [host, `${host.replace(/:\d+$/, "")}:${port}`] : [host]))
    .filter((host) => host !== undefined && /^[\w.:[\]-]{1,260}$/.test(host));
  const schemes = isHandshake(request) ? ["wss", "ws"] : ["https", "http"];
  const origins = new Set(
    hosts
      .flatMap((host) => schemes.map((scheme) => `${scheme}://${host}`))
      .flatMap((origin) => [origin, ...portSpellings(origin)]),
  );
  const query = queryOf(request);
  const prefix = request.publicBase?.path || first("x-forwarded-prefix")?.replace(/\/$/, "");
  const targets: [target: string, outline: string][] = [[path + query, "<path and query>"]];
  if (prefix) targets.push([prefix + path + query, "<prefix><path and query>"]);
  if (path.endsWith("/")) targets.push([path.slice(0, -1) + query, "<path without its last slash><query>"]);
  else targets.push([`${path}/${query}`, "<path>/<query>"]);
  if (query) targets.push([path, "<path, and no query>"]);
  for (const [target, outline] of targets)
    for (const origin of origins) yield { url: origin + target, outline: origin + outline };
}
