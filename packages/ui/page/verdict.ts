import type { Outcome, Verify } from "@wirebin/core";

export type Tone = "good" | "warn" | "bad";

export const SCHEME_NAMES: Record<Verify["scheme"], string> = {
  github: "GitHub",
  stripe: "Stripe",
  slack: "Slack",
  shopify: "Shopify",
  twilio: "Twilio",
  standard: "Standard Webhooks",
  hmac: "HMAC",
};

/** One sentence on a request's signature and its check, in the tone of the worse. Nothing if it has neither. */
export function verdictOf({ signature, check }: Partial<Outcome>): { text: string; tone: Tone } | undefined {
  const clauses: [text: string, tone: Tone][] = [];
  if (signature) {
    const subject = `the ${SCHEME_NAMES[signature.scheme]} signature`;
    if (signature.valid === null)
      clauses.push([`${subject} ${signature.message ? "could not be" : "is not"} checked`, "warn"]);
    else clauses.push(signature.valid ? [`${subject} is valid`, "good"] : [`${subject} is invalid`, "bad"]);
  }
  if (check)
    clauses.push([
      `the request is ${check.valid ? "valid" : "invalid"} for “${check.name}”`,
      check.valid ? "good" : "bad",
    ]);
  const tones = clauses.map(([, tone]) => tone);
  const tone = (["bad", "warn", "good"] as const).find((each) => tones.includes(each));
  const isMixed = tone !== "good" && tones.includes("good");
  const sentence = clauses.map(([text]) => text).join(isMixed ? ", but " : ", and ");
  return tone && { text: `T${sentence.slice(1)}.`, tone };
}
