import type { Ajv2020 } from "ajv/dist/2020.js";

/**
 * The rules in which wirebin means to differ from Ajv. Each can be switched on in the oracle, and a
 * disagreement is put down to one only if Ajv then gives the server's verdict. docs/contributing/testing.md describes them.
 */
export const DIFFERENCES = ["discriminator", "subtype", "decimal multiple", "multi-line byte"] as const;

export type Difference = (typeof DIFFERENCES)[number];

/** Switches on the differences that lie in a keyword. The converter has those that lie in a discriminator. */
export function changeKeywords(ajv: Ajv2020, differences: readonly Difference[]): void {
  if (differences.includes("decimal multiple")) {
    ajv.removeKeyword("multipleOf");
    ajv.addKeyword({ keyword: "multipleOf", type: "number", validate: isDecimalMultiple, errors: false });
  }
  if (differences.includes("multi-line byte")) {
    // ajv-formats takes any text of which one line is Base64 or empty. Here all of them must be.
    const isBase64 = ajv.formats.byte as (text: string) => boolean;
    ajv.addFormat("byte", (text) => isBase64(text.replace(/\s*[\r\n]\s*/g, "")));
  }
}

function isDecimalMultiple(step: number, value: number): boolean {
  const [a, b] = [decimal(value), decimal(step)];
  const exponent = Math.min(a.exponent, b.exponent);
  const scaled = (each: typeof a): bigint => each.digits * 10n ** BigInt(each.exponent - exponent);
  return scaled(a) % scaled(b) === 0n;
}

/** A number as digits times a power of ten. */
function decimal(value: number): { digits: bigint; exponent: number } {
  const [mantissa = "", exponent = ""] = value.toExponential().split("e");
  const [whole = "", fraction = ""] = mantissa.split(".");
  return { digits: BigInt(whole + fraction), exponent: Number(exponent) - fraction.length };
}
