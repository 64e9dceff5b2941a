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
  readonly timestamp?: string | undefined;
  readonly id?: string;
  /** What is wrong with their form. Such a claim is never valid. */
  readonly flaw?: string | undefined;
  /** It has only signatures that take a public key. */
  readonly isAsymmetric?: boolean;
}

export interface Scheme {
  readonly algorithm: HmacAlgorithm;
  readonly encoding: DigestEncoding;
  /** The headers that it needs, the signature's first. */
  readonly headers: readonly [string, ...string[]];
  /** As the vendor's own package reads them, no more and no less strictly. */
  read(values: readonly string[]): Claim;
  /** Whether the vendor's package lets a timestamp lie in the future. */
  readonly allowsFuture?: boolean;
  /** The values of `headers`, in their order. */
  write(signature: string, envelope: Envelope): readonly string[];
  /** The text that is signed ahead of the body. */
  preamble(envelope: Envelope): string;
}

/** A scheme that signs the body alone, and has one signature in one header. */
function bodyScheme(header: string, algorithm: HmacAlgorithm, encoding: DigestEncoding, prefix = ""): Scheme {
  return {
    algorithm,
    encoding,
    headers: [header],
    read: ([value = ""]) =>
      value.startsWith(prefix) ? { signatures: [value.slice(prefix.length)] } : flawed(value, prefix, header),
    write: (signature) => [prefix + signature],
    preamble: () => "",
  };
}

/** For a header without a signature in the right form. Its words are kept, since one may be of another algorithm. */
function flawed(value: string, prefix: string, header: string): Claim {
  return {
    signatures: words(value).map((word) => word.replace(/^(sha\d+|md5)=/i, "")),
    flaw: `${header} has no signature that starts with "${prefix}"`,
  };
}

function words(value: string): string[] {
  return value.split(/[\s,]+/).filter(Boolean);
}

/** The packages sign the number that they have read, not the text that was sent. */
function wholeNumberIn(text: string): string {
  return String(Number.parseInt(text, 10));
}

const stripe: Scheme = {
  algorithm: "sha256",
  encoding: "hex",
  headers: ["stripe-signature"],
  allowsFuture: true,
  read([value = ""]) {
    const items = value.split(",").map((item) => item.split("="));
    const valuesOf = (key: string): string[] =>
      items.filter(([name]) => name === key).map(([, each = ""]) => each);
    const [time, signatures] = [valuesOf("t").at(-1), valuesOf("v1")];
    const blanks = /,\s/.test(value) ? ". A blank after a comma counts as a part of the next name" : "";
    if (time === undefined)
      return { signatures: [], flaw: `stripe-signature has no timestamp, "t="${blanks}` };
    // Stripe's package throws on it, whatever else the header holds.
    if (items.some(([name, each]) => name === "v1" && each === undefined))
      return { signatures: [], flaw: 'stripe-signature has a "v1" without "="' };
    const flaw =
      signatures.length === 0
        ? `stripe-signature has no signature that starts with "v1="${blanks}`
        : undefined;
    return { signatures, timestamp: wholeNumberIn(time), flaw };
  },
  write: (signature, { timestamp }) => [`t=${timestamp},v1=${signature}`],
  preamble: ({ timestamp }) => `${timestamp}.`,
};

const slack: Scheme = {
  algorithm: "sha256",
  encoding: "hex",
  headers: ["x-slack-signature", "x-slack-request-timestamp"],
  allowsFuture: true,
  read([value = "", time = ""]) {
    const [version, signature = ""] = value.split("=");
    const timestamp = time === "" ? time : String(Number(time));
    return {
      ...(version === "v0" ? { signatures: [signature] } : flawed(value, "v0=", "x-slack-signature")),
      timestamp,
    };
  },
  write: (signature, { timestamp }) => [`v0=${signature}`, timestamp],
  preamble: ({ timestamp }) => `v0:${timestamp}:`,
};

function standard(brand: "webhook" | "svix"): Scheme {
  return {
    algorithm: "sha256",
    encoding: "base64",
    headers: [`${brand}-signature`, `${brand}-timestamp`, `${brand}-id`],
    read([value = "", time = "", id = ""]) {
      const items = value.split(" ");
      const signatures = items
        .filter((item) => item.startsWith("v1,"))
        .map((item) => item.slice("v1,".length));
      const envelope = { timestamp: wholeNumberIn(time), id };
      if (id === "") return { ...envelope, signatures: [], flaw: `${brand}-id is empty` };
      if (signatures.length > 0) return { ...envelope, signatures };
      return {
        ...envelope,
        ...flawed(value, "v1,", `${brand}-signature`),
        isAsymmetric: items.some((item) => /^v\d+a,./.test(item)),
      };
    },
    write: (signature, { timestamp, id }) => [`v1,${signature}`, timestamp, id],
    preamble: ({ id, timestamp }) => `${id}.${timestamp}.`,
  };
}

function twilio(algorithm: HmacAlgorithm, flaw?: string): Scheme {
  const plain = bodyScheme("x-twilio-signature", algorithm, "base64");
  return { ...plain, read: (values) => ({ ...plain.read(values), flaw }), preamble: ({ url }) => url };
}

/** A request that is signed with a shared key names its hash in a header of settings. */
function twilioFor(headers: Headers): Scheme {
  const settings = headers["x-twilio-webhooks-signature-settings"] ?? "";
  const names = Array.from(settings.matchAll(/(?:^|,)\s*algorithm\s*=([^,]*)/g), ([, name = ""]) =>
    name.trim().toUpperCase(),
  );
  const name = names.find(Boolean) ?? "HMAC_SHA1";
  if (name === "HMAC_SHA256") return twilio("sha256");
  return twilio(
    "sha1",
    name === "HMAC_SHA1"
      ? undefined
      : "x-twilio-webhooks-signature-settings names neither HMAC_SHA1 nor HMAC_SHA256",
  );
}

/** The user's own scheme. With no vendor to go by, its header may list several signatures in any usual way. */
function custom({
  header = "",
  algorithm = "sha256",
  encoding = "hex",
  prefix = "",
  timestamp_header,
  template = "{body}",
}: Verify): Scheme {
  const name = header.toLowerCase();
  // The prefix may itself hold a blank or a comma, so it is found before the list is cut up.
  const pattern = new RegExp(`(?:^|[\\s,])${prefix.replace(/[^\w\s]/g, "\\$&")}([^\\s,]+)`, "g");
  // Nothing fixes the case of this hex, or whether this URL-safe Base64 is padded.
  const normalized = (text: string): string =>
    encoding === "base64url"
      ? text.replace(/={1,2}$/, "")
      : encoding === "hex" && /^[\da-f]+$/i.test(text)
        ? text.toLowerCase()
        : text;
  return {
    algorithm,
    encoding,
    headers: timestamp_header === undefined ? [name] : [name, timestamp_header.toLowerCase()],
    read([value = "", timestamp]) {
      const signatures = Array.from(value.matchAll(pattern), ([, signature = ""]) => normalized(signature));
      return {
        ...(signatures.length > 0 || prefix === "" ? { signatures } : flawed(value, prefix, name)),
        timestamp,
      };
    },
    write: (signature, { timestamp }) => [prefix + signature, timestamp],
    preamble: ({ timestamp }) => template.slice(0, -"{body}".length).split("{timestamp}").join(timestamp),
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
  twilio: [twilio("sha1")],
  standard: [standard("webhook"), standard("svix")],
};

export function isPresent(scheme: Scheme, headers: Headers): boolean {
  return typeof headers[scheme.headers[0]] === "string";
}

/** The spellings of a setting's scheme that these headers use, or else its usual one. */
export function schemesFor(verify: Verify, headers: Headers): readonly [Scheme, ...Scheme[]] {
  if (verify.scheme === "hmac") return [custom(verify)];
  if (verify.scheme === "twilio") return [twilioFor(headers)];
  const all = VENDORS[verify.scheme];
  const [first = all[0], ...others] = all.filter((scheme) => isPresent(scheme, headers));
  return [first, ...others];
}

/** The vendor whose signature header is among these. */
export function recognize(headers: Headers): Verify["scheme"] | undefined {
  const names = Object.keys(VENDORS) as (keyof typeof VENDORS)[];
  return names.find((name) => VENDORS[name].some((scheme) => isPresent(scheme, headers)));
}

/** Supabase shows its secrets with a version before the usual prefix. */
export function withoutSecretPrefix(secret: string): string {
  return secret.replace(/^(v1,)?whsec_/, "");
}

/** Undefined for a `standard` secret that is not Base64. */
export function keyOf(scheme: Verify["scheme"], secret: string): Uint8Array | undefined {
  if (scheme !== "standard") return utf8Bytes(secret);
  const trimmed = secret.trim();
  // Polar follows Standard Webhooks, but its key is the secret's text.
  return trimmed.startsWith("polar_whs_") ? utf8Bytes(trimmed) : decodeBase64(withoutSecretPrefix(trimmed));
}
