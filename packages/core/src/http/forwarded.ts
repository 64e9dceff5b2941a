// What proxies say of the way that a request took. Anyone can send these headers, so they are claims.

import type { Warning } from "../text/decode-error.ts";
import type { MultiDict } from "../text/dict.ts";
import { bareAddress } from "./client-ip.ts";
import { parseClientCerts } from "./forwarded-client-cert.ts";
import { brokenRules, type ForwardedPair } from "./forwarded-rules.ts";
import type { HttpRequest } from "./request.ts";

/** One proxy's account of the request that it received. */
export type Hop = Readonly<Record<string, string>>;

export interface ViaHop {
  readonly protocol: string;
  readonly by: string;
  readonly comment?: string;
}

/** Each list begins with the hop nearest the client. */
export interface ForwardedClaims {
  readonly forwarded: readonly Hop[];
  readonly x_forwarded: readonly Hop[];
  readonly via: readonly ViaHop[];
  /** Only if the header was sent. */
  readonly client_certificates?: readonly MultiDict[];
}

const X_FORWARDED = ["for", "proto", "host", "port", "prefix"];
const MAX_BROKEN_RULES = 5;
const PAIR = /([ \t]*)(?:([\w!#$%&'*+.^`|~-]+)=(?:"((?:[^"\\]|\\.)*)"|([^\s;,"]*))([ \t]*))?(;|,|$)/y;

/** The hops that the headers claim, and warnings of what is malformed or contradictory. */
export function readForwarded(request: HttpRequest): { claims: ForwardedClaims; warnings: Warning[] } {
  const { hops: forwarded, isValid, broken } = parseForwarded(request.header("forwarded") ?? "");
  const certificateHeader = request.header("x-forwarded-client-cert");
  const clientCerts = certificateHeader === undefined ? undefined : parseClientCerts(certificateHeader);
  const claims = {
    forwarded,
    x_forwarded: parseXForwarded(request),
    via: parseVia(request.header("via") ?? ""),
    client_certificates: clientCerts?.certificates,
  };
  const warnings: Warning[] = [];
  const warn = (code: string, message: string): unknown => warnings.push({ code, message });
  if (!isValid) warn("invalid_forwarded", "Forwarded is malformed, and is read up to the fault");
  else if (broken.length > 0)
    warn("invalid_forwarded", `Forwarded breaks RFC 7239: ${broken.slice(0, MAX_BROKEN_RULES).join("; ")}`);
  if (clientCerts?.isValid === false)
    warn(
      "invalid_client_cert",
      "X-Forwarded-Client-Cert is not in Envoy's Key=value form, and is read as far as it is",
    );
  for (const message of contradictions(claims, request.header("x-real-ip")))
    warn("forwarded_conflict", message);
  return { claims, warnings };
}

/** Reads a `Forwarded` header (RFC 7239) as far as it can be read. `broken` has the rules that this part breaks. */
export function parseForwarded(header: string): { hops: Hop[]; isValid: boolean; broken: string[] } {
  const hops: Hop[] = [];
  const broken = new Set<string>();
  let pairs: ForwardedPair[] = [];
  let previous: string | undefined;
  PAIR.lastIndex = 0;
  for (;;) {
    const [, before, name, quoted, bare, after, separator] = PAIR.exec(header) ?? [];
    if (name) {
      pairs.push({
        name: name.toLowerCase(),
        value: quoted?.replace(/\\(.)/g, "$1") ?? bare ?? "",
        isQuoted: quoted !== undefined,
        isPadded: Boolean((before && previous === ";") || (after && separator === ";")),
      });
    }
    previous = separator;
    if (separator === ";") continue;
    if (pairs.length > 0) hops.push(Object.fromEntries(pairs.map(({ name, value }) => [name, value])));
    for (const rule of brokenRules(pairs)) broken.add(rule);
    if (separator !== ",") return { hops, isValid: separator === "", broken: [...broken] };
    pairs = [];
  }
}

/** The headers are lists of their own, so entries at the same place make a hop. */
function parseXForwarded(request: HttpRequest): Hop[] {
  const hops: Record<string, string>[] = [];
  for (const name of X_FORWARDED) {
    for (const [index, value] of (request.header(`x-forwarded-${name}`)?.split(",") ?? []).entries()) {
      hops[index] = { ...hops[index], [name]: value.trim() };
    }
  }
  return hops;
}

function parseVia(header: string): ViaHop[] {
  const entries = header.match(/(?:[^,(]|\([^)]*\)?)+/g) ?? [];
  return entries
    .filter((entry) => entry.trim() !== "")
    .map((entry) => {
      const [, words = "", comment] = /^([^(]*)(?:\((.*?)\)?$)?/s.exec(entry.trim()) ?? [];
      const [protocol = "", ...by] = words.trim().split(/\s+/);
      return { protocol, by: by.join(" "), comment };
    });
}

function contradictions({ forwarded, x_forwarded }: ForwardedClaims, realIp: string | undefined): string[] {
  const messages: string[] = [];
  const valuesIn = (hops: readonly Hop[], name: string): string[] =>
    hops.flatMap((hop) => (hop[name] ? comparable(name, hop[name]) : []));
  for (const name of ["for", "proto", "host"]) {
    const [standard, legacy] = [valuesIn(forwarded, name), valuesIn(x_forwarded, name)];
    // Most proxies add to the list of addresses, but keep just one scheme and host.
    const isAlike = name === "for" ? standard.join() === legacy.join() : standard[0] === legacy[0];
    if (standard.length === 0 || legacy.length === 0 || isAlike) continue;
    messages.push(
      `Forwarded has ${name} ${standard.join(", ")}, but X-Forwarded-${name[0]?.toUpperCase()}${name.slice(1)} has ${legacy.join(", ")}`,
    );
  }
  const addresses = [...valuesIn(forwarded, "for"), ...valuesIn(x_forwarded, "for")];
  if (realIp && addresses.length > 0 && !addresses.includes(comparable("for", realIp))) {
    messages.push(`X-Real-IP is ${realIp}, which none of the hops has`);
  }
  return messages;
}

/** An address without brackets and port; anything else in lower case. */
function comparable(name: string, value: string): string {
  const lower = value.toLowerCase();
  return name === "for" ? bareAddress(lower.replace(/^\[(.*)\](:\w+)?$|^([^:]+):\w+$/, "$1$3")) : lower;
}
