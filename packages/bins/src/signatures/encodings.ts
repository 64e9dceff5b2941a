import { base64, latin1Bytes, type Verify } from "@wirebin/core";

export type DigestEncoding = NonNullable<Verify["encoding"]>;

export const ENCODING_NAMES: Record<DigestEncoding, string> = {
  hex: "hex",
  base64: "Base64",
  base64url: "URL-safe Base64",
};

export function encode(bytes: Uint8Array, encoding: DigestEncoding): string {
  if (encoding === "hex") return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
  const text = base64(bytes);
  return encoding === "base64" ? text : text.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** Takes either alphabet, padded or not. Undefined for any other text. */
export function decodeBase64(text: string): Uint8Array | undefined {
  if (!/^[\w+/-]+={0,2}$/.test(text)) return undefined;
  try {
    return latin1Bytes(atob(text.replaceAll("-", "+").replaceAll("_", "/")));
  } catch {
    return undefined;
  }
}

export function decodeHex(text: string): Uint8Array | undefined {
  if (!/^([\da-f]{2})+$/i.test(text)) return undefined;
  return Uint8Array.from(text.match(/../g) ?? [], (pair) => Number.parseInt(pair, 16));
}
