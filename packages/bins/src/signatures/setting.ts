import { isToken, type Verify } from "@wirebin/core";
import { keyOf } from "./schemes.ts";

const HMAC_NEEDS = ["header", "algorithm", "encoding"] as const;
const HMAC_TAKES = ["prefix", "timestamp_header", "template"] as const;

/** What makes a setting unusable although it fits its schema. Never quotes the secret. */
export function verifyFault(verify: Verify): string | undefined {
  const { scheme, secret, header = "", prefix = "" } = verify;
  if (secret.trim() === "") return "The secret is blank";
  if (scheme === "hmac") {
    const missing = HMAC_NEEDS.filter((field) => verify[field] === undefined);
    if (missing.length > 0) return `The scheme hmac also needs: ${missing.join(", ")}`;
    if (!isToken(header)) return "The header is not a valid header name";
    if (!/^(?! )[ -~]*$/.test(prefix)) return "The prefix must be printable ASCII, with no blank first";
    return templateFault(verify);
  }
  const extra = [...HMAC_NEEDS, ...HMAC_TAKES].find((field) => verify[field] !== undefined);
  if (extra) return `Only the scheme hmac takes ${extra}: ${scheme} has its own`;
  if (!keyOf(scheme, secret))
    return "A secret of the scheme standard is Base64, with or without whsec_ or v1,whsec_ before it, or starts with polar_whs_";
  return undefined;
}

function templateFault({ template = "{body}", timestamp_header: header }: Verify): string | undefined {
  const example = "as in v0:{timestamp}:{body}";
  if (!template.endsWith("{body}")) return `The template must end in {body}, ${example}`;
  const start = template.slice(0, -"{body}".length);
  if (/\{(?!timestamp\})\w+\}/.test(start))
    return `The template may have only {timestamp} before its {body}, ${example}`;
  if (header === undefined)
    return start.includes("{timestamp}") ? "A template with {timestamp} needs a timestamp_header" : undefined;
  if (!isToken(header)) return "The timestamp_header is not a valid header name";
  return start.includes("{timestamp}")
    ? undefined
    : `A timestamp_header needs a template with {timestamp}, ${example}`;
}
