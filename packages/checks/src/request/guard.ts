import {
  authorization,
  basicCredentials,
  HttpError,
  type HttpRequest,
  type Issue,
  safeEqual,
  valuesOf,
} from "@wirebin/core";
import type { Requirement, Scheme } from "../load/model.ts";

export interface Verifier {
  /** The scheme's secret is a key, so its own text is never a valid token. */
  readonly hasKey: boolean;
  /** Verifies a JWT and gives its scopes, or rejects with the reason. */
  verify(token: string): Promise<string[]>;
}

interface Refusal {
  readonly status: 401 | 403;
  readonly issue: Issue;
  readonly challenge: string;
}

/** Passes if the request meets one of the requirements. Else it throws a 401, or a 403 for a scope. */
export async function authorize(
  request: HttpRequest,
  requirements: readonly Requirement[],
  verifiers: ReadonlyMap<Scheme, Verifier>,
): Promise<void> {
  const failures: Refusal[][] = [];
  for (const requirement of requirements) {
    const checks = requirement.map(({ scheme, scopes }) =>
      refusal(request, scheme, scopes, verifiers.get(scheme)),
    );
    const refusals = (await Promise.all(checks)).filter((each) => each !== undefined);
    if (refusals.length === 0) return;
    failures.push(refusals);
  }
  if (failures.length === 0) return;
  const forbidden = failures.find((refusals) => refusals.every(({ status }) => status === 403));
  const shown = forbidden ?? failures.flat();
  throw new HttpError(forbidden ? 403 : 401, forbidden ? "Forbidden" : "Unauthorized", {
    issues: shown.map(({ issue }) => issue),
    headers: { "www-authenticate": [...new Set(shown.map(({ challenge }) => challenge))].join(", ") },
  });
}

async function refusal(
  request: HttpRequest,
  scheme: Scheme,
  scopes: readonly string[],
  verifier: Verifier | undefined,
): Promise<Refusal | undefined> {
  if (scheme.kind === "unchecked") return undefined;
  const { source, path, word, expected, sent, credential } = readCredential(request, scheme);
  const refuse = (code: string, message: string, detail = ""): Refusal => ({
    status: code === "scope" ? 403 : 401,
    issue: { in: source, path, message, code },
    challenge: `${word} realm="${scheme.name.replace(/[^\w.-]/g, "_")}"${detail}`,
  });
  const invalid = word === "Bearer" ? ', error="invalid_token"' : "";
  if (!sent) return refuse("required", `is required: ${expected}`);
  if (credential === undefined) return refuse("malformed", `must be ${expected}`, invalid);
  if (scheme.secret === undefined) return undefined;
  const needsJwt = scheme.kind === "jwt" || scopes.length > 0 || verifier?.hasKey;
  if (!verifier || !(needsJwt || isJwt(credential))) {
    return safeEqual(credential, scheme.secret)
      ? undefined
      : refuse("credentials", "is not the expected value", invalid);
  }
  if (!needsJwt && safeEqual(credential, scheme.secret)) return undefined;
  try {
    const granted = await verifier.verify(credential);
    const missing = scopes.filter((scope) => !granted.includes(scope));
    return missing.length === 0
      ? undefined
      : refuse("scope", `lacks the scope ${missing.join(", ")}`, ', error="insufficient_scope"');
  } catch (error) {
    return refuse("credentials", `is not a valid JWT: ${(error as Error).message}`, invalid);
  }
}

interface Credential {
  readonly source: string;
  readonly path: string;
  /** Starts the challenge. */
  readonly word: string;
  readonly expected: string;
  readonly sent: boolean;
  /** Undefined if it is malformed. */
  readonly credential: string | undefined;
}

function readCredential(request: HttpRequest, scheme: Scheme): Credential {
  if (scheme.kind === "apiKey") {
    const { in: source, key } = scheme;
    const values = valuesOf(
      source === "header" ? request.header(key) : request[source === "query" ? "query" : "cookies"][key],
    );
    const credential = values.length === 1 ? values[0] : undefined;
    return {
      source,
      path: key,
      word: "ApiKey",
      expected: "one API key",
      sent: values.some(Boolean),
      credential,
    };
  }
  const header = { source: "header", path: "authorization", sent: Boolean(request.headers.authorization) };
  if (scheme.kind === "basic") {
    return {
      ...header,
      word: "Basic",
      expected: "Basic and user:password in Base64",
      credential: basicCredentials(request),
    };
  }
  const token = /^\S+$/.exec(authorization(request, "bearer") ?? "")?.[0];
  if (scheme.kind !== "jwt")
    return { ...header, word: "Bearer", expected: "Bearer and a token", credential: token };
  return {
    ...header,
    word: "Bearer",
    expected: "Bearer and a JWT",
    credential: isJwt(token ?? "") ? token : undefined,
  };
}

function isJwt(token: string): boolean {
  return /^[\w-]+\.[\w-]+\.[\w-]*$/.test(token);
}
