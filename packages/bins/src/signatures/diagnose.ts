// Finds out why a signature does not match, by signing again with one usual mistake at a time.
// Any sender can cause this work, so it stops at a budget of hashed bytes. A finding names the
// mistake and never a digest: a reader who saw the expected signature could forge the request.
import {
  base64,
  type Hmac,
  type HmacAlgorithm,
  type HttpRequest,
  type Signature,
  safeEqual,
  utf8Bytes,
  type Verify,
} from "@wirebin/core";
import { earlierBodies, isTooLargeToTry, MAX_JSON_BYTES } from "./body-mistakes.ts";
import { ENCODING_NAMES, encode } from "./encodings.ts";
import type { Claim, Envelope, Scheme } from "./schemes.ts";
import { otherKeys } from "./secret-mistakes.ts";
import { signedFields } from "./twilio.ts";
import { otherUrls } from "./twilio-urls.ts";

export const MAX_HASHED_BYTES: number = 32 * 1024 * 1024;
const DIGEST_BYTES: Record<HmacAlgorithm, number> = { sha1: 20, sha256: 32, sha512: 64, sha384: 48, md5: 16 };

export type Finding = Required<Pick<Signature, "cause" | "message">>;

/** What goes into one signature. */
export interface Inputs {
  readonly algorithm: HmacAlgorithm;
  readonly key: Uint8Array | undefined;
  readonly envelope: Envelope;
  /** The body, or for Twilio its fields. */
  readonly content: Uint8Array;
}

/** A request under examination. */
export interface Evidence {
  readonly request: HttpRequest;
  readonly verify: Verify;
  readonly scheme: Scheme;
  readonly claim: Claim;
  /** As the scheme prescribes them. */
  readonly inputs: Inputs;
  readonly hmac: Hmac;
}

/** Undefined without a key. */
export function digestOf(scheme: Scheme, inputs: Inputs, hmac: Hmac): Uint8Array | undefined {
  const { algorithm, key, envelope, content } = inputs;
  return key?.length ? hmac(algorithm, key, [utf8Bytes(scheme.preamble(envelope)), content]) : undefined;
}

function isClaimed({ signatures }: Claim, expected: string): boolean {
  return signatures.some((signature) => safeEqual(signature, expected));
}

/** Whether the request has the signature that results from its inputs, with these changes. */
export function matches({ scheme, claim, inputs, hmac }: Evidence, changes: Partial<Inputs> = {}): boolean {
  const digest = digestOf(scheme, { ...inputs, ...changes }, hmac);
  return digest !== undefined && isClaimed(claim, encode(digest, scheme.encoding));
}

export async function diagnose(evidence: Evidence): Promise<Finding> {
  const { request, scheme, claim, inputs, verify } = evidence;
  const digest = claim.flaw ? undefined : digestOf(scheme, inputs, evidence.hmac);
  const misspelled = digest && (wrongEncoding(digest, evidence) ?? wrongPlace(digest, evidence));
  if (misspelled) return misspelled;
  // A signature of another length has another algorithm or none, whatever the secret and the body.
  const { length } = encode(new Uint8Array(DIGEST_BYTES[scheme.algorithm]), scheme.encoding);
  const isWellFormed = !claim.flaw && claim.signatures.some((signature) => signature.length === length);
  let budget = MAX_HASHED_BYTES;
  for await (const [finding, changes] of isWellFormed ? mistakes(evidence) : otherAlgorithms(scheme)) {
    budget -= (changes.content ?? inputs.content).length + (changes.envelope ?? inputs.envelope).url.length;
    if (budget < 0) break;
    if (matches(evidence, changes)) return finding;
    // After each of the costly attempts, which are those that make a body anew.
    if (changes.content) await request.pause();
  }
  if (!isWellFormed) {
    const form = `${length} characters of ${ENCODING_NAMES[scheme.encoding]}`;
    const message =
      claim.flaw ?? `${scheme.headers[0]} has no ${scheme.algorithm} signature, which is ${form}`;
    return { cause: "malformed_header", message };
  }
  const suspects = verify.scheme === "twilio" ? "The secret, the URL or the body" : "The secret or the body";
  const isPartial = budget < 0 || inputs.content.length > MAX_JSON_BYTES || (await isTooLargeToTry(request));
  const tried = isPartial
    ? "The body is too large to try every usual mistake"
    : "No usual mistake explains it";
  return { cause: "secret_or_body_differs", message: `${suspects} differs from what was signed. ${tried}` };
}

function wrongEncoding(digest: Uint8Array, { scheme, claim }: Evidence): Finding | undefined {
  const hex = encode(digest, "hex");
  const spellings = {
    hex,
    "upper-case hex": hex.toUpperCase(),
    Base64: base64(digest),
    "Base64 without padding": base64(digest).replaceAll("=", ""),
    "URL-safe Base64": encode(digest, "base64url"),
    "padded URL-safe Base64": base64(digest).replaceAll("+", "-").replaceAll("/", "_"),
    "Base64 of the hex text": base64(utf8Bytes(hex)),
  };
  const [name] = Object.entries(spellings).find(([, text]) => isClaimed(claim, text)) ?? [];
  if (name === undefined) return undefined;
  const message = `The signature is right, but written in ${name} instead of ${ENCODING_NAMES[scheme.encoding]}`;
  return { cause: "wrong_encoding", message };
}

/** The right signature stands in the header, but not where the vendor's package looks for it. */
function wrongPlace(digest: Uint8Array, { request, scheme }: Evidence): Finding | undefined {
  const [header] = scheme.headers;
  const signatures = request.header(header)?.match(/[\w+/-]+=*/g) ?? [];
  if (!isClaimed({ signatures }, encode(digest, scheme.encoding))) return undefined;
  return {
    cause: "malformed_header",
    message: `The signature is right, but ${header} has it in a list or beside blanks, as this scheme does not allow`,
  };
}

type Mistake = [Finding, Partial<Inputs>];

function* otherAlgorithms(scheme: Scheme): Generator<Mistake> {
  for (const algorithm of Object.keys(DIGEST_BYTES) as HmacAlgorithm[]) {
    const message = `The sender signed with ${algorithm} instead of ${scheme.algorithm}`;
    if (algorithm !== scheme.algorithm) yield [{ cause: "wrong_algorithm", message }, { algorithm }];
  }
}

async function* mistakes({ request, verify, inputs }: Evidence): AsyncGenerator<Mistake> {
  const { envelope } = inputs;
  for (const { key, ...finding } of otherKeys(verify)) if (key) yield [finding, { key }];
  if (verify.scheme === "twilio") {
    for (const { url, message } of otherUrls(request))
      yield [{ cause: "url_differs", message }, { envelope: { ...envelope, url } }];
    // Without fields, the signature covers the URL alone.
    if (inputs.content.length === 0) return;
    for await (const { body, ...finding } of earlierBodies(request, await request.body())) {
      const content = signedFields(envelope.url, request.headers, body);
      if (content) yield [finding, { content }];
    }
    return;
  }
  if (envelope.timestamp !== "") {
    const sent = envelope.timestamp;
    const timestamp = isInMilliseconds(sent) ? sent.slice(0, -3) : `${sent}000`;
    const message = "Of the timestamp in the header and the one that was signed, one is in milliseconds";
    yield [{ cause: "timestamp_in_milliseconds", message }, { envelope: { ...envelope, timestamp } }];
  }
  for await (const { body, ...finding } of earlierBodies(request, inputs.content))
    yield [finding, { content: body }];
}

/** In seconds, 13 digits would be some 30,000 years away. */
export function isInMilliseconds(timestamp: string): boolean {
  return timestamp.length === 13;
}
