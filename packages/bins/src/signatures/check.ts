import {
  type Hmac,
  type HttpRequest,
  hiddenBodyMessage,
  publicUrl,
  type Signature,
  type Verify,
} from "@wirebin/core";
import { earlierBodies } from "./body-mistakes.ts";
import {
  diagnose,
  type Evidence,
  type Finding,
  isInMilliseconds,
  MAX_HASHED_BYTES,
  matches,
} from "./diagnose.ts";
import { encode } from "./encodings.ts";
import { GITHUB_SHA1, isPresent, keyOf, recognize, schemesFor } from "./schemes.ts";
import { bodyHashIn, isForm, MAX_FORM_FIELDS, signedFields } from "./twilio.ts";
import { mayBeRewritten, ownUrls } from "./twilio-urls.ts";

/** What Stripe, Slack and Standard Webhooks all allow. */
const TOLERANCE_SECONDS = 300;
const YEAR_SECONDS = 365 * 86_400;

export interface SignatureDeps {
  readonly hmac: Hmac;
  /** When the request arrived, in milliseconds since 1970. */
  now(): number;
}

type Verdict = Omit<Signature, "scheme">;

/** The verdict on a request's signature. Without `verify`, only the name of a scheme that it recognises. */
export async function checkSignature(
  request: HttpRequest,
  verify: Verify | undefined,
  deps: SignatureDeps,
): Promise<Signature | undefined> {
  if (verify) return { scheme: verify.scheme, ...(await judge(request, verify, deps)) };
  const scheme = recognize(request.headers);
  return scheme && { scheme, valid: null };
}

async function judge(request: HttpRequest, verify: Verify, { hmac, now }: SignatureDeps): Promise<Verdict> {
  const [scheme] = schemesFor(verify, request.headers);
  const missing = scheme.headers.find((name) => request.header(name) === undefined);
  if (missing)
    return { valid: false, cause: "missing_header", message: missingMessage(request, verify, missing) };
  const claim = scheme.read(scheme.headers.map((name) => request.header(name) ?? ""));
  const { timestamp = "", id = "" } = claim;
  if (claim.isAsymmetric)
    return {
      valid: null,
      cause: "asymmetric_signature",
      message: "It has only signatures that take a public key, which are not checked",
    };
  if (claim.timestamp !== undefined && Number.isNaN(secondsOf(timestamp, verify)))
    return {
      valid: false,
      cause: "malformed_header",
      message: "The timestamp is not a whole number of seconds",
    };
  if (request.bodyHidden) return unreadable(hiddenBodyMessage(request.method));

  const body = await request.body();
  const isTwilio = verify.scheme === "twilio";
  const urls = isTwilio ? ownUrls(request) : [""];
  const envelope = { timestamp, id, url: urls[0] ?? "" };
  const content = isTwilio ? signedFields(envelope.url, request.headers, body) : body;
  if (!content) return unreadable(`The form has more than ${MAX_FORM_FIELDS} fields`);
  const inputs = { algorithm: scheme.algorithm, key: keyOf(verify.scheme, verify.secret), envelope, content };
  const evidence: Evidence = { request, verify, scheme, claim, inputs, hmac };

  const isRight = !claim.flaw && urls.some((url) => matches(evidence, { envelope: { ...envelope, url } }));
  const age = timestamp === "" ? 0 : Math.floor(now() / 1000) - secondsOf(timestamp, verify);
  let finding: Finding | undefined;
  if (!isRight) finding = await diagnose(evidence);
  else finding = isTwilio ? await bodyHashFault(request, envelope.url, body) : timestampFault(timestamp, age);
  if (isTwilio && finding?.cause === "secret_or_body_differs" && mayBeRewritten(request))
    return {
      valid: null,
      cause: "url_unknown",
      message:
        "No signature fits, but the runtime may have rewritten the URL; --engine wire keeps it as sent",
    };
  if (isRight && finding && age < 0 && scheme.allowsFuture)
    return {
      valid: true,
      message: `${finding.message.replace(/, and .*/, "")}, which the vendor's package lets pass`,
    };
  if (finding) return { valid: false, ...finding, signed: outline(evidence) };
  if (isTwilio && body.length > 0 && !isForm(request.headers) && bodyHashIn(envelope.url) === undefined)
    return {
      valid: true,
      message: "Only the URL is signed: the body is no form, and the URL has no bodySHA256",
    };
  return { valid: true };
}

function unreadable(message: string): Verdict {
  return { valid: null, cause: "body_unreadable", message };
}

/** NaN unless it is a time. A scheme of the user's own may also give milliseconds, or a date. */
function secondsOf(timestamp: string, { scheme }: Verify): number {
  if (scheme !== "hmac") return /^\d{1,21}$/.test(timestamp) ? Number(timestamp) : Number.NaN;
  if (/^\d{1,16}(\.\d+)?$/.test(timestamp))
    return Math.floor(
      Number(timestamp) / (isInMilliseconds(timestamp) && !timestamp.includes(".") ? 1000 : 1),
    );
  return Math.floor(Date.parse(timestamp) / 1000);
}

function missingMessage({ headers }: HttpRequest, verify: Verify, name: string): string {
  const message = `The request has no ${name} header`;
  if (verify.scheme === "github" && isPresent(GITHUB_SHA1, headers))
    return `${message}, only the older x-hub-signature, which uses sha1`;
  const other = recognize(headers);
  return other && other !== verify.scheme ? `${message}. It has a signature of the scheme ${other}` : message;
}

/** `age` is in seconds. */
function timestampFault(timestamp: string, age: number): Finding | undefined {
  if (Math.abs(age) <= TOLERANCE_SECONDS) return undefined;
  const but = "The signature is right, but its timestamp is";
  if (isInMilliseconds(timestamp) && -age > YEAR_SECONDS)
    return { cause: "timestamp_in_milliseconds", message: `${but} in milliseconds instead of seconds` };
  const allowed = `and ${TOLERANCE_SECONDS} are allowed`;
  return age > 0
    ? { cause: "timestamp_too_old", message: `${but} ${age} seconds old, ${allowed}` }
    : { cause: "timestamp_in_future", message: `${but} ${-age} seconds ahead, ${allowed}` };
}

/** Compares the body with the hash in a URL that Twilio signed. */
async function bodyHashFault(
  request: HttpRequest,
  url: string,
  body: Uint8Array,
): Promise<Finding | undefined> {
  const claimed = bodyHashIn(url);
  // The cast rules out a SharedArrayBuffer, which no body has.
  const fits = async (bytes: Uint8Array): Promise<boolean> =>
    encode(new Uint8Array(await crypto.subtle.digest("SHA-256", bytes as Uint8Array<ArrayBuffer>)), "hex") ===
    claimed;
  if (claimed === undefined || (await fits(body))) return undefined;
  let budget = MAX_HASHED_BYTES;
  for await (const { body: earlier, ...finding } of earlierBodies(request, body)) {
    budget -= earlier.length;
    if (budget < 0) break;
    if (await fits(earlier)) return finding;
  }
  return {
    cause: "body_differs",
    message: "The URL's signature is right, but its bodySHA256 is not this body's",
  };
}

/** Stands in for the path, the id and the body, since each may hold a secret or be redacted. */
function outline({ request, verify, scheme, inputs }: Evidence): string {
  const url = `${publicUrl(request, "")}<path and query>`;
  const preamble = scheme.preamble({ ...inputs.envelope, id: `<${scheme.headers[2]}>`, url });
  const { length } = inputs.content;
  if (verify.scheme !== "twilio") return `${preamble}<body, ${length} bytes>`;
  return length === 0 ? preamble : `${preamble}<form's names and values, sorted, ${length} bytes>`;
}
