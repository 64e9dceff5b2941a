import { readByteString } from "../text/bytes.ts";
import type { Dict } from "../text/dict.ts";

export interface ClientIp {
  readonly ip: string;
  readonly source: "x-forwarded-for" | "x-real-ip" | "peer" | "unknown";
}

/** Unwraps an IPv4 address that a dual-stack socket reports as IPv6. */
export function bareAddress(address: string): string {
  return address.startsWith("::ffff:") && address.includes(".") ? address.slice(7) : address;
}

/** The entries of `X-Forwarded-For`, trimmed, in their order. */
export function forwardedFor(headers: Dict<string>): string[] {
  const header = headers["x-forwarded-for"];
  return header ? header.split(",").map((entry) => readByteString(entry).trim()) : [];
}

/** Who the request says that it is from. Anyone can send these headers: never use this to grant access. */
export function clientIp(headers: Dict<string>, peer: string | null): ClientIp {
  const forwarded = headers["x-forwarded-for"] && forwardedFor(headers)[0];
  if (forwarded) return { ip: forwarded, source: "x-forwarded-for" };
  const real = headers["x-real-ip"] && readByteString(headers["x-real-ip"]).trim();
  if (real) return { ip: real, source: "x-real-ip" };
  return peer === null ? { ip: "unknown", source: "unknown" } : { ip: peer, source: "peer" };
}
