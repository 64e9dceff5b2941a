import { utf8Bytes } from "@wirebin/core";
import { createLocalJWKSet, importSPKI, importX509, type JWTVerifyGetKey, jwtVerify } from "jose";
import type { Verify } from "./guard.ts";

/** Makes a verifier from an HMAC secret, a PEM public key or certificate, or a JWK or JWKS as JSON. */
export async function jwtVerifier(secret: string): Promise<Verify> {
  const key = await keySource(secret.trim(), secret);
  return async (token) => {
    const { payload } = await jwtVerify(token, key);
    const lists = [payload.scope, payload.scp, payload.scopes];
    return lists.flatMap((list) =>
      typeof list === "string" ? list.split(" ") : Array.isArray(list) ? list : [],
    );
  };
}

// The kind of key decides the algorithms, so that a public key can never serve as an HMAC secret.
async function keySource(trimmed: string, secret: string): Promise<JWTVerifyGetKey> {
  if (/^\{.*"kty"/s.test(trimmed)) {
    const parsed = JSON.parse(trimmed);
    return createLocalJWKSet(parsed.keys ? parsed : { keys: [parsed] });
  }
  if (!trimmed.startsWith("-----BEGIN")) return () => utf8Bytes(secret);
  const read = trimmed.startsWith("-----BEGIN CERTIFICATE") ? importX509 : importSPKI;
  await Promise.any(
    ["RS256", "ES256", "ES384", "ES512", "EdDSA"].map((algorithm) => read(trimmed, algorithm)),
  );
  return ({ alg }) => read(trimmed, alg);
}
