// Twilio signs the URL that it called and then a form's fields. Any other body is covered only
// by its hash, in the `bodySHA256` parameter of that URL.
import {
  type HttpRequest,
  NO_BYTES,
  parseMediaType,
  parsePairs,
  requestOrigin,
  unescaped,
  utf8Bytes,
  valuesOf,
} from "@wirebin/core";
import type { Headers } from "./schemes.ts";

export const MAX_FORM_FIELDS = 10_000;
const lenientUtf8 = new TextDecoder("utf-8", { ignoreBOM: true });

export function isForm(headers: Headers): boolean {
  return parseMediaType(headers["content-type"]).type === "application/x-www-form-urlencoded";
}

export function bodyHashIn(url: string): string | undefined {
  return /[?&]bodySHA256=([^&]*)/.exec(url)?.[1];
}

/** What is signed after the URL: each name and value, sorted. Undefined if there are too many to sort. */
export function signedFields(url: string, headers: Headers, body: Uint8Array): Uint8Array | undefined {
  if (!isForm(headers) || bodyHashIn(url) !== undefined) return NO_BYTES;
  const text = new TextDecoder().decode(body);
  if (text.split("&", MAX_FORM_FIELDS + 1).length > MAX_FORM_FIELDS) return undefined;
  const fields = parsePairs(text, decodeField, MAX_FORM_FIELDS);
  const pairs = Object.keys(fields)
    .sort()
    .flatMap((name) => [...new Set(valuesOf(fields[name]))].sort().map((value) => name + value));
  return utf8Bytes(pairs.join(""));
}

/** As `URLSearchParams` decodes, which on Node is very slow for escapes that are not UTF-8. */
function decodeField(text: string): string {
  return text.includes("%") ? lenientUtf8.decode(unescaped(utf8Bytes(text))) : text;
}

function queryOf(request: HttpRequest): string {
  return request.queryString === "" ? "" : `?${request.queryString}`;
}

/** Twilio signs with the port for some products and without for others, and its libraries accept both. */
function portSpellings(origin: string): string[] {
  const bare = origin.replace(/:\d+$/, "");
  return [origin, bare === origin ? `${origin}:${origin.startsWith("https:") ? 443 : 80}` : bare];
}

/** The URLs that count as this request's own, the one that it names first. */
export function ownUrls(request: HttpRequest): string[] {
  return portSpellings(requestOrigin(request)).map((origin) => origin + request.path + queryOf(request));
}

/** The URLs that a proxy may have turned into this one. Their outlines omit the path, which may hold a secret. */
export function* proxiedUrls(request: HttpRequest): Generator<{ url: string; outline: string }> {
  const { headers, path } = request;
  const first = (name: string): string | undefined => headers[name]?.split(",")[0]?.trim();
  const ownHost = requestOrigin(request).replace(/^\w+:\/\//, "");
  const port = first("x-forwarded-port");
  const hosts = [
    ownHost,
    first("x-forwarded-host"),
    first("x-original-host"),
    /(?:^|;)\s*host="?([^";]+)/i.exec(first("forwarded") ?? "")?.[1],
  ]
    .flatMap((host) => (host && port ? [host, `${host.replace(/:\d+$/, "")}:${port}`] : [host]))
    .filter((host) => host !== undefined && /^[\w.:[\]-]{1,260}$/.test(host));
  const origins = new Set(
    hosts.flatMap((host) => [`https://${host}`, `http://${host}`]).flatMap(portSpellings),
  );
  const query = queryOf(request);
  const prefix = first("x-forwarded-prefix")?.replace(/\/$/, "");
  const targets: [target: string, outline: string][] = [[path + query, "<path and query>"]];
  if (prefix) targets.push([prefix + path + query, "<x-forwarded-prefix><path and query>"]);
  if (path.endsWith("/")) targets.push([path.slice(0, -1) + query, "<path without its last slash><query>"]);
  else targets.push([`${path}/${query}`, "<path>/<query>"]);
  if (query) targets.push([path, "<path, and no query>"]);
  for (const [target, outline] of targets)
    for (const origin of origins) yield { url: origin + target, outline: origin + outline };
}
