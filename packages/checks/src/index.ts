import { Type } from "@sinclair/typebox";
import { describeRequest, EchoSchema, json, jsonText } from "@wirebin/core";
import { flatIssues, nestedIssues } from "@wirebin/input";
import { clock, defineModule, endpoint, extractor, type Module } from "@wirebin/kit";
import { type Contract, loadContract } from "./load/contract.ts";
import type { ReadFile } from "./load/documents.ts";
import type { Scheme } from "./load/model.ts";
import { constraintsJson } from "./reply/constraints.ts";
import { authorize, type Verifier } from "./request/guard.ts";
import { isPemOrJwk } from "./request/key-text.ts";
import { operationMatcher } from "./request/match.ts";
import { checkRequest } from "./request/values.ts";

export interface CheckOptions {
  readonly file: string;
  readonly read: ReadFile;
  /** By the name of their security scheme. */
  readonly secrets: ReadonlyMap<string, string>;
  readonly rejectStatus: number;
  readonly errors: "flat" | "nested";
}

/** Loads a contract, and gives the endpoints that check against it with what they do not enforce. */
export async function checksModule(
  options: CheckOptions,
): Promise<{ module: Module; notices: readonly string[] }> {
  const contract = await loadContract(options.file, options.read, options.secrets);
  const verifiers = await loadVerifiers(contract);
  const findOperation = operationMatcher(contract.operations);

  const match = extractor({
    extract: ({ request: { method, path, route } }) =>
      findOperation(method, path.slice(route?.pattern.replace("/*", "").length)),
  });
  const security = extractor({
    needs: { match },
    extract: ({ request }, { match }) =>
      authorize(request, match.operation.security, verifiers).then(() => true),
  });
  const check = endpoint({
    method: "ANY",
    path: ["/check", "/check/*"],
    summary: "Checks the request against the contract",
    output: Type.Object({ ...EchoSchema.properties, checked: Type.Object({ operation: Type.String() }) }),
    guards: [security],
    needs: { match, clock },
    async handle({ request }, { match, clock }) {
      const { checked, findings, warnings } = await checkRequest(
        request,
        match.operation,
        match.path,
        contract.validator,
      );
      const status = options.rejectStatus;
      if (findings.length > 0 && options.errors === "nested") return json(nestedIssues(findings), { status });
      const described = await describeRequest(request, clock.now());
      const echo =
        warnings.length === 0
          ? described
          : { ...described, warnings: [...(described.warnings ?? []), ...warnings] };
      if (findings.length === 0) return json({ ...echo, checked });
      return json({ error: "Validation failed", issues: flatIssues(findings), request: echo }, { status });
    },
  });
  const constraints = endpoint({
    path: "/constraints",
    summary: "The contract's rules, for a form to use",
    handle: () => jsonText(constraintsJson(contract)),
  });
  return {
    module: defineModule({ name: "checks", endpoints: [check, constraints] }),
    notices: contract.notices,
  };
}

async function loadVerifiers({ operations }: Contract): Promise<Map<Scheme, Verifier>> {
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
    const { jwtVerifier } = await import("./request/jwt.ts");
    const verifier = await jwtVerifier(scheme.secret).catch((error: Error) => {
      throw new Error(
        `--contract-secret: the key for "${scheme.name}" is not a valid public key, certificate or JWK: ${error.message}`,
      );
    });
    verifiers.set(scheme, verifier);
  }
  return verifiers;
}
