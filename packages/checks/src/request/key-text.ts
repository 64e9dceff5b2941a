// Tells a key from a shared secret. A public key is known to all, so if its text were taken for an HMAC
// secret, anyone could sign tokens. Whatever looks like a key is therefore read as one, or refused.
import { isObject } from "@wirebin/input";

export type KeyText =
  | { readonly kind: "spki" | "x509"; readonly pem: string }
  | { readonly kind: "jwk"; readonly jwk: Record<string, unknown> };

const PEM_MARK = /-{2,} ?(BEGIN|END) |(BEGIN|END) [A-Z0-9 ]*(KEY|CERTIFICATE)/;
const PEM_BLOCK = /-----BEGIN ([A-Z0-9 ]+)-----(.*?)-----END \1-----/gs;
const JWK_MARK = /\bkty\\*["']?\s*:|["']keys\\*["']\s*:/;
const OTHER_KEY_FORMAT =
  /\b(ssh-(rsa|dss|ed25519)|ecdsa-sha2-\w+)\S*\s+AAAA|^AAAA[BCE]\w(NzaC1|VjZHNh)|<RSAKeyValue|PuTTY-User-Key|Public-Key:|Modulus[:=]/;
const KEY_LOCATION =
  /^\S+\.(pem|crt|cer|der|pub|key|jwks?|json)$|^https?:\/\/\S*(jwks|certs|keys|\.well-known)/i;
// How DER starts, in hex: a SEQUENCE that holds an algorithm or a certificate, a version, or an RSA modulus.
const DER_LENGTH = "(?:[0-7].|81..|82....)";
const DER_START = new RegExp(`^30${DER_LENGTH}(?:30${DER_LENGTH}(?:06|a0|02)|02010[01]|028[12])`);

/** Whether the text has the marks of PEM or of a JWK. */
export function isPemOrJwk(text: string): boolean {
  return PEM_MARK.test(text) || JWK_MARK.test(text);
}

/** The keys in a text, or undefined for a shared secret. Throws for a key in a form that is not supported. */
export function findKeys(text: string): KeyText[] | undefined {
  if (JWK_MARK.test(text)) return readJwks(text);
  if (PEM_MARK.test(text)) return readPem(text);
  if (OTHER_KEY_FORMAT.test(text)) throw new Error("its format is not supported; convert it to PEM");
  if (KEY_LOCATION.test(text.trim())) throw new Error("it names a file or a URL; pass the content");
  return readEncoded(text);
}

function readJwks(text: string): KeyText[] {
  let parsed: unknown;
  try {
    parsed = JSON.parse(text.trim());
  } catch {
    // The parser's own message would quote the secret.
    throw new Error("it looks like a JWK, but is not valid JSON");
  }
  const jwks = [isObject(parsed) ? (parsed.keys ?? parsed) : parsed].flat().filter(isObject);
  if (jwks.some((jwk) => "d" in jwk || "priv" in jwk)) throw privateKey();
  return jwks.map((jwk) => ({ kind: "jwk", jwk }));
}

function readPem(text: string): KeyText[] {
  const blocks = [...text.matchAll(PEM_BLOCK)];
  if (blocks.length === 0 || blocks.length < text.split("-----BEGIN").length - 1) {
    throw new Error("it looks like PEM, but lacks a whole BEGIN or END line");
  }
  const keys: KeyText[] = [];
  for (const [, label = "", content = ""] of blocks) {
    if (label.includes("PRIVATE")) throw privateKey();
    if (label === "PUBLIC KEY") keys.push(pemKey("spki", content));
    else if (label !== "CERTIFICATE") throw new Error(`expected PUBLIC KEY or CERTIFICATE, got ${label}`);
    // The rest of a chain are the issuers, whose keys do not sign tokens.
    else if (!keys.some(({ kind }) => kind === "x509")) keys.push(pemKey("x509", content));
  }
  return keys;
}

/** Reads DER without its PEM lines, or a whole key file, from Base64 or hex. */
function readEncoded(text: string): KeyText[] | undefined {
  for (const word of [compact(text), ...text.split(/\s+/)]) {
    const bytes = decodeBytes(word.replace(/^["']|["']$/g, ""));
    if (bytes === undefined) continue;
    if (isPemOrJwk(bytes) || OTHER_KEY_FORMAT.test(bytes)) return findKeys(bytes);
    const start = [...bytes.slice(0, 12)].map((byte) => byte.charCodeAt(0).toString(16).padStart(2, "0"));
    // Only one of the two will import.
    if (DER_START.test(start.join(""))) return [pemKey("spki", btoa(bytes)), pemKey("x509", btoa(bytes))];
  }
  return undefined;
}

/** Hex or either Base64 alphabet, as a string with one character per byte. */
function decodeBytes(text: string): string | undefined {
  if (/^([\da-f]{2}:?)+$/i.test(text)) {
    return text.replace(/(..):?/g, (_match, pair: string) => String.fromCharCode(Number.parseInt(pair, 16)));
  }
  const digits = /^[\w+/-]+(?==*$)/.exec(text)?.[0].replaceAll("-", "+").replaceAll("_", "/");
  // A last digit on its own holds no whole byte.
  return digits && atob(digits.length % 4 === 1 ? digits.slice(0, -1) : digits);
}

function pemKey(kind: "spki" | "x509", content: string): KeyText {
  const label = kind === "spki" ? "PUBLIC KEY" : "CERTIFICATE";
  return { kind, pem: `-----BEGIN ${label}-----\n${compact(content)}\n-----END ${label}-----` };
}

/** Drops white space, and line breaks that an environment file left as `\n`. */
function compact(text: string): string {
  return text.replace(/\s|\\+[rn]/g, "");
}

function privateKey(): Error {
  return new Error("it is a private key; pass the public one");
}
