// What proxies say of the way that a request took. Anyone can send these headers, so they are claims.

import type { Warning } from "../text/decode-error.ts";
import { bareAddress } from "./client-ip.ts";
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
}

const X_FORWARDED = ["for", "proto", "host", "port", "prefix"];
const PAIR = /[ \t]*(?:([\w!#$%&'*+.^`|~-]+)=(?:"((?:[^"\\]|\\.)*)"|([^\s;,"]*))[ \t]*)?(;|,|$)/y;

/** The hops that the headers claim, and warnings of what is malformed or contradictory. */
export function readForwarded(request: HttpRequest): { claims: ForwardedClaims; warnings: Warning[] } {
  const { hops: forwarded, isValid } = parseForwarded(request.header("forwarded") ?? "");
  const claims = {
    forwarded,
    x_forwarded: parseXForwarded(request),
    via: parseVia(request.header("via") ?? ""),
  };
  const warnings = contradictions(claims, request.header("x-real-ip")).map((message) => ({
    code: "forwarded_conflict",
    message,
  }));
  if (!isValid)
    warnings.unshift({
      code: "invalid_forwarded",
      message: "Forwarded is malformed, and is read up to the fault",
    });
  return { claims, warnings };
}

/** Reads a `Forwarded` header (RFC 7239) as far as it is well-formed. */
export function parseForwarded(header: string): { hops: Hop[]; isValid: boolean } {
  const hops: Hop[] = [];
  let pairs: [string, string][] = [];
  PAIR.lastIndex = 0;
  for (;;) {
    const [, name, quoted, bare, separator] = PAIR.exec(header) ?? [];
    if (name) pairs.push([name.toLowerCase(), quoted?.replace(/\\(.)/g, "$1") ?? bare ?? ""]);
    if (separator === ";") continue;
    if (pairs.length > 0) hops.push(Object.fromEntries(pairs));
    if (separator !== ",") return { hops, isValid: separator === "" };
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
