import { utf8Bytes } from "@wirebin/core";
import {
  type CryptoKey,
  decodeProtectedHeader,
  errors,
  importJWK,
  importSPKI,
  importX509,
  type JWTPayload,
  jwtVerify,
} from "jose";
import type { Verifier } from "./guard.ts";
import { findKeys, type KeyText } from "./key-text.ts";

interface Key {
  readonly id?: unknown;
  /** Rejects if the key is not one for that algorithm. */
  forAlgorithm(algorithm: string): Promise<CryptoKey | Uint8Array>;
}

/** One algorithm for each type of key. */
const ALGORITHMS = ["RS256", "ES256", "ES384", "ES512", "EdDSA", "HS256"];

/** Makes a verifier from an HMAC secret, PEM public keys or a certificate, or a JWK or JWKS as JSON. */
export async function jwtVerifier(secret: string): Promise<Verifier> {
  const texts = findKeys(secret);
  const keys = texts ? await usableKeys(texts) : [{ forAlgorithm: async () => utf8Bytes(secret) }];
  return {
    hasKey: texts !== undefined,
    async verify(token) {
      const payload = await verifyWithAny(token, keys);
      return [payload.scope, payload.scp, payload.scopes].flatMap((list) =>
        typeof list === "string" ? list.split(" ") : Array.isArray(list) ? list : [],
      );
    },
  };
}

/** Leaves out what cannot verify a signature, since a published JWKS may hold keys for encryption too. */
async function usableKeys(texts: readonly KeyText[]): Promise<Key[]> {
  const usable: Key[] = [];
  for (const text of texts) {
    const key = toKey(text);
    const algorithms = text.kind === "jwk" && text.jwk.alg ? [String(text.jwk.alg)] : ALGORITHMS;
    const imports = await Promise.allSettled(algorithms.map((each) => key.forAlgorithm(each)));
    if (imports.some(({ status }) => status === "fulfilled")) usable.push(key);
  }
  if (usable.length === 0) throw new Error("it holds no key that can verify a signature");
  return usable;
}

function toKey(text: KeyText): Key {
  if (text.kind !== "jwk") {
    const read = text.kind === "x509" ? importX509 : importSPKI;
    return { forAlgorithm: (algorithm) => read(text.pem, algorithm) };
  }
  const { jwk } = text;
  const { kid, kty, k, alg, use = "sig", key_ops = ["verify"] } = jwk;
  const verifies = use === "sig" && Array.isArray(key_ops) && key_ops.includes("verify");
  return {
    id: kid,
    async forAlgorithm(algorithm) {
      const fitsType = algorithm.startsWith("HS") ? kty === "oct" && Boolean(k) : kty !== "oct";
      if (!verifies || !fitsType || (alg ?? algorithm) !== algorithm) throw new Error("not for this use");
      return importJWK({ ...jwk, key_ops: ["verify"] }, algorithm);
    },
  };
}

/** Tries each key that the token may mean: a `kid` rules out only the keys that have another. */
async function verifyWithAny(token: string, keys: readonly Key[]): Promise<JWTPayload> {
  const { alg = "", kid } = decodeProtectedHeader(token);
  const candidates = keys.filter(({ id }) => id === undefined || kid === undefined || id === kid);
  let failure = new Error(candidates.length === 0 ? 'no key has its "kid"' : 'no key fits its "alg"');
  for (const candidate of candidates) {
    const key = await candidate.forAlgorithm(alg).catch(() => undefined);
    if (key === undefined) continue;
    try {
      return (await jwtVerify(token, key)).payload;
    } catch (error) {
      // Claims are checked after the signature, so this was the right key.
      if (error instanceof errors.JWTExpired || error instanceof errors.JWTClaimValidationFailed) throw error;
      failure = error as Error;
    }
  }
  throw failure;
}
