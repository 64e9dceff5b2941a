import type { Verifier } from "../request/guard.ts";
import { isPemOrJwk } from "../request/key-text.ts";
import type { Contract } from "./contract.ts";
import type { Scheme } from "./model.ts";

/** A JWT verifier for each security scheme whose secret is a key. */
export async function loadVerifiers({ operations }: Contract): Promise<Map<Scheme, Verifier>> {
  const verifiers = new Map<Scheme, Verifier>();
  for (const scheme of new Set(
    operations.flatMap(({ security }) => security.flat().map((each) => each.scheme)),
  )) {
    if (scheme.secret === undefined) continue;
    if (scheme.kind !== "jwt" && scheme.kind !== "bearer") {
      if (!isPemOrJwk(scheme.secret)) continue;
      throw new Error(
        `--contract-secret: "${scheme.name}" takes no JWT, so it cannot use a PEM key or a JWK`,
      );
    }
    const { jwtVerifier } = await import("../request/jwt.ts");
    const verifier = await jwtVerifier(scheme.secret).catch((error: Error) => {
      throw new Error(
        `--contract-secret: the key for "${scheme.name}" is not a valid public key, certificate or JWK: ${error.message}`,
      );
    });
    verifiers.set(scheme, verifier);
  }
  return verifiers;
}
