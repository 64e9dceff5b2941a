import { isToken, type Verify } from "@wirebin/core";
import { keyOf } from "./schemes.ts";

const HMAC_NEEDS = ["header", "algorithm", "encoding"] as const;

/** What makes a setting unusable although it fits its schema. Never quotes the secret. */
export function verifyFault(verify: Verify): string | undefined {
  const { scheme, secret, header = "", prefix = "" } = verify;
  if (secret.trim() === "") return "The secret is blank";
  if (scheme === "hmac") {
    const missing = HMAC_NEEDS.filter((field) => verify[field] === undefined);
    if (missing.length > 0) return `The scheme hmac also needs: ${missing.join(", ")}`;
    if (!isToken(header)) return "The header is not a valid header name";
    return /^(?! )[ -~]*$/.test(prefix)
      ? undefined
      : "The prefix must be printable ASCII, with no blank first";
  }
  const extra = [...HMAC_NEEDS, "prefix" as const].find((field) => verify[field] !== undefined);
  if (extra) return `Only the scheme hmac takes ${extra}: ${scheme} has its own`;
  if (!keyOf(scheme, secret.trim()))
    return "A secret of the scheme standard is Base64, with or without whsec_ before it";
  return undefined;
}
