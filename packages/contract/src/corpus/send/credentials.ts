import { fields } from "../json.ts";
import type { Operation } from "../read/model.ts";

export interface Credential {
  readonly in: string;
  readonly name: string;
  readonly text: string;
}

/** A server without secrets takes any credential that is well formed. */
const JWT = ['{"alg":"HS256"}', '{"sub":"corpus"}', "signature"]
  .map((part) => Buffer.from(part).toString("base64url"))
  .join(".");
const AUTHORIZATION: Readonly<Record<string, string>> = {
  basic: `Basic ${btoa("user:password")}`,
  bearer: `Bearer ${JWT}`,
};

/** Credentials for one of an operation's requirements. Undefined if each needs two `Authorization` headers. */
export function credentialsFor({ security }: Operation): Credential[] | undefined {
  for (const schemes of security.length > 0 ? security : [[]]) {
    const keys = schemes.map(fields).filter(({ type }) => type === "apiKey");
    const headers = new Set(schemes.flatMap((scheme) => AUTHORIZATION[kindOf(scheme)] ?? []));
    if (headers.size > 1) continue;
    // Last, since it also serves as an API key in that header.
    return [
      ...keys.map((key) => ({ in: String(key.in), name: String(key.name), text: "key" })),
      ...[...headers].map((text) => ({ in: "header", name: "authorization", text })),
    ];
  }
  return undefined;
}

function kindOf(securityScheme: unknown): string {
  const { type, scheme } = fields(securityScheme);
  if (type === "oauth2" || type === "openIdConnect") return "bearer";
  return String(type === "http" ? scheme : type).toLowerCase();
}
