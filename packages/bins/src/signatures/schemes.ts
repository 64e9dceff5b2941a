// Every scheme is an HMAC over a short text (a timestamp, an id, a URL, or nothing) and then the body.
// They differ in that text, in the headers that carry the result, and in how the secret becomes a key.
import { type HmacAlgorithm, utf8Bytes, type Verify } from "@wirebin/core";
import { type DigestEncoding, decodeBase64 } from "./encodings.ts";

/** By lower-case name. */
export type Headers = Readonly<Record<string, string | undefined>>;

/** What a scheme may sign besides the body. */
export interface Envelope {
  readonly timestamp: string;
  readonly id: string;
  readonly url: string;
}

/** What the headers of a request say. */
export interface Claim {
  readonly signatures: readonly string[];
  readonly timestamp?: string;
  readonly id?: string;
  /** What is wrong with their form. Such a claim is never valid. */
  readonly flaw?: string;
}

export interface Scheme {
  readonly algorithm: HmacAlgorithm;
  readonly encoding: DigestEncoding;
  /** The headers that it needs, the signature's first. */
  readonly headers: readonly [string, ...string[]];
  read(values: readonly string[]): Claim;
  /** The values of `headers`, in their order. */
  write(signature: string, envelope: Envelope): readonly string[];
  /** The text that is signed ahead of the body. */
  preamble(envelope: Envelope): string;
}

/** A scheme that signs the body alone, and lists its signatures in one header. */
function bodyScheme(header: string, algorithm: HmacAlgorithm, encoding: DigestEncoding, prefix = ""): Scheme {
  return {
    algorithm,
    encoding,
    headers: [header],
    read: ([value = ""]) => readList(value, prefix, header),
    write: (signature) => [prefix + signature],
    preamble: () => "",
  };
}

function readList(value: string, prefix: string, header: string): Claim {
  const items = (text: string): string[] => text.split(/[\s,]+/).filter(Boolean);
  if (prefix === "") return { signatures: items(value) };
  // The prefix may itself hold a blank or a comma, so it is found before the list is cut up.
  const pattern = new RegExp(`(?:^|[\\s,])${prefix.replace(/[^\w\s]/g, "\\$&")}([^\\s,]+)`, "g");
  const signatures = Array.from(value.matchAll(pattern), ([, signature = ""]) => signature);
  if (signatures.length > 0) return { signatures };
  return {
    signatures: items(value).map((item) => item.replace(/^(sha\d+|md5)=/i, "")),
    flaw: `${header} has no signature that starts with "${prefix}"`,
  };
}

const stripe: Scheme = {
  algorithm: "sha256",
  encoding: "hex",
  headers: ["stripe-signature"],
  read([value = ""]) {
    const timestamp = /(?:^|[\s,])t=([^,]*)/.exec(value)?.[1];
    if (timestamp === undefined) return { signatures: [], flaw: 'stripe-signature has no timestamp, "t="' };
    return { ...readList(value, "v1=", "stripe-signature"), timestamp };
  },
  write: (signature, { timestamp }) => [`t=${timestamp},v1=${signature}`],
  preamble: ({ timestamp }) => `${timestamp}.`,
};

const slack: Scheme = {
  algorithm: "sha256",
  encoding: "hex",
  headers: ["x-slack-signature", "x-slack-request-timestamp"],
  read: ([value = "", timestamp = ""]) => ({ ...readList(value, "v0=", "x-slack-signature"), timestamp }),
  write: (signature, { timestamp }) => [`v0=${signature}`, timestamp],
  preamble: ({ timestamp }) => `v0:${timestamp}:`,
};

function standard(brand: "webhook" | "svix"): Scheme {
  return {
    algorithm: "sha256",
    encoding: "base64",
    headers: [`${brand}-signature`, `${brand}-timestamp`, `${brand}-id`],
    read: ([value = "", timestamp = "", id = ""]) => ({
      ...readList(value, "v1,", `${brand}-signature`),
      timestamp,
      id,
    }),
    write: (signature, { timestamp, id }) => [`v1,${signature}`, timestamp, id],
    preamble: ({ id, timestamp }) => `${id}.${timestamp}.`,
  };
}

const github = bodyScheme("x-hub-signature-256", "sha256", "hex", "sha256=");

/** GitHub still sends this beside the SHA-256 signature. */
export const GITHUB_SHA1: Scheme = bodyScheme("x-hub-signature", "sha1", "hex", "sha1=");

/** Each vendor's scheme, and then its other spellings. */
const VENDORS: Record<Exclude<Verify["scheme"], "hmac">, readonly [Scheme, ...Scheme[]]> = {
  github: [github],
  stripe: [stripe],
  slack: [slack],
  shopify: [bodyScheme("x-shopify-hmac-sha256", "sha256", "base64")],
  twilio: [{ ...bodyScheme("x-twilio-signature", "sha1", "base64"), preamble: ({ url }) => url }],
  standard: [standard("webhook"), standard("svix")],
};

export function isPresent(scheme: Scheme, headers: Headers): boolean {
  return typeof headers[scheme.headers[0]] === "string";
}

/** The spellings of a setting's scheme that these headers use, or else its usual one. */
export function schemesFor(verify: Verify, headers: Headers): readonly [Scheme, ...Scheme[]] {
  if (verify.scheme === "hmac") {
    const { header = "", algorithm = "sha256", encoding = "hex", prefix } = verify;
    return [bodyScheme(header.toLowerCase(), algorithm, encoding, prefix)];
  }
  const all = VENDORS[verify.scheme];
  const [first = all[0], ...others] = all.filter((scheme) => isPresent(scheme, headers));
  return [first, ...others];
}

/** The vendor whose signature header is among these. */
export function recognize(headers: Headers): Verify["scheme"] | undefined {
  const names = Object.keys(VENDORS) as (keyof typeof VENDORS)[];
  return names.find((name) => VENDORS[name].some((scheme) => isPresent(scheme, headers)));
}

export function withoutSecretPrefix(secret: string): string {
  return secret.replace(/^whsec_/, "");
}

/** Undefined for a `standard` secret that is not Base64. */
export function keyOf(scheme: Verify["scheme"], secret: string): Uint8Array | undefined {
  return scheme === "standard" ? decodeBase64(withoutSecretPrefix(secret)) : utf8Bytes(secret);
}
