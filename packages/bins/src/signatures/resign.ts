import type { Verify } from "@wirebin/core";
import type { SignatureDeps } from "./check.ts";
import { digestOf } from "./diagnose.ts";
import { encode } from "./encodings.ts";
import { GITHUB_SHA1, type Headers, isPresent, keyOf, schemesFor } from "./schemes.ts";
import { MAX_FORM_FIELDS, signedFields } from "./twilio.ts";

/** A request that is about to be sent. */
export interface Outgoing {
  readonly url: string;
  readonly headers: Headers;
  readonly body: Uint8Array;
}

/** The headers, by lower-case name, that sign a request as of now. Throws if it cannot be signed. */
export function resign(
  verify: Verify,
  outgoing: Outgoing,
  { hmac, now }: SignatureDeps,
): Record<string, string> {
  const { url, body } = outgoing;
  const headers = Object.fromEntries(
    Object.entries(outgoing.headers).map(([name, value]) => [name.toLowerCase(), value]),
  );
  const content = verify.scheme === "twilio" ? signedFields(url, headers, body) : body;
  if (!content) throw new Error(`The form has more than ${MAX_FORM_FIELDS} fields`);
  const key = keyOf(verify.scheme, verify.secret);
  const timestamp = String(Math.floor(now() / 1000));
  const schemes = [...schemesFor(verify, headers)];
  if (verify.scheme === "github" && isPresent(GITHUB_SHA1, headers)) schemes.push(GITHUB_SHA1);
  return Object.fromEntries(
    schemes.flatMap((scheme) => {
      // The id is kept, since receivers tell a repeat by it.
      const idHeader = scheme.headers[2];
      const envelope = { url, timestamp, id: (idHeader && headers[idHeader]) ?? `msg_${timestamp}` };
      const digest = digestOf(scheme, { algorithm: scheme.algorithm, key, envelope, content }, hmac);
      if (!digest) throw new Error("The secret is empty, or is not the Base64 that its scheme needs");
      const values = scheme.write(encode(digest, scheme.encoding), envelope);
      return scheme.headers.map((name, at) => [name, values[at] ?? ""]);
    }),
  );
}
