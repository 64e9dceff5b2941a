import { latin1Bytes, utf8Text } from "../text/bytes.ts";
import { jsonView } from "../text/json-scan.ts";
import type { RawJson } from "../text/json-text.ts";

/** A bearer token as the echo shows it. Nothing has checked its signature. */
export interface JwtView {
  readonly header: unknown;
  readonly claims: unknown;
  /** Null if it has no numeric `exp`. */
  readonly expired: boolean | null;
  readonly verified: false;
}

const JWT = /^bearer +(ey[\w-]+)\.([\w-]+)\.[\w-]*$/i;

/** Undefined unless the `Authorization` header has a signed JWT's three parts, the first two JSON objects. */
export function describeJwt(authorization: string, now: number): JwtView | undefined {
  const [, encodedHeader, encodedClaims] = JWT.exec(authorization) ?? [];
  const [header, claims] = [decodePart(encodedHeader), decodePart(encodedClaims)];
  if (!header || !claims) return undefined;
  const { exp } = JSON.parse(claims.text);
  return { header, claims, expired: typeof exp === "number" ? exp * 1000 <= now : null, verified: false };
}

function decodePart(encoded = ""): RawJson | undefined {
  try {
    const view = jsonView(
      utf8Text(latin1Bytes(atob(encoded.replaceAll("-", "+").replaceAll("_", "/")))) ?? "",
    );
    return view.text[0] === "{" ? view : undefined;
  } catch {
    // Not Base64 or not JSON, so the token is of another kind.
    return undefined;
  }
}
