import { type HttpRequest, type Issue, invalid, type Outcome, preview } from "@wirebin/core";
import { hmac, provide, type Token, token } from "@wirebin/kit";
import type { BinSettings, Change } from "./settings.ts";
import { checkSignature } from "./signatures/check.ts";
import { verifyFault } from "./signatures/setting.ts";

/** Checks requests against the operations and webhooks of `--contract`. */
export interface Checker {
  has(name: string): boolean;
  check(name: string, request: HttpRequest): Promise<{ valid: boolean; issues: readonly Issue[] }>;
}

/** Judges a bin's requests by their signature and by the contract. */
export interface Verdicts {
  /** Throws a 400 for a `verify` or a `check` that could judge nothing. */
  expectUsable(settings: Change): void;
  on(
    request: HttpRequest,
    settings: BinSettings,
    arrivedAt: number,
  ): Promise<Pick<Outcome, "signature" | "check">>;
}

const NO_CONTRACT = "this server was started without --contract";

export const verdicts: Token<Verdicts> = token("verdicts");

export function verdictsProvider(checker: Checker | undefined): ReturnType<typeof provide> {
  const runCheck = async (name: string, request: HttpRequest): Promise<NonNullable<Outcome["check"]>> => {
    // A stored bin can outlast the contract, or be shared with a replica that has none.
    if (!checker)
      return {
        name,
        valid: false,
        issues: [{ in: "path", path: "", message: NO_CONTRACT, code: "operation" }],
      };
    const { valid, issues } = await checker.check(name, request);
    return { name, valid, issues: [...issues] };
  };
  return provide(verdicts, {
    needs: { hmac },
    create: ({ hmac }): Verdicts => ({
      expectUsable({ verify, check }) {
        const fault = verify && verifyFault(verify);
        if (fault) throw invalid("body", "verify", fault);
        if (!check || checker?.has(check)) return;
        throw invalid(
          "body",
          "check",
          checker ? `the contract has no operation or webhook ${preview(check)}` : NO_CONTRACT,
        );
      },
      async on(request, { verify, check }, arrivedAt) {
        const signature = await checkSignature(request, verify, { hmac, now: () => arrivedAt });
        return { ...(signature && { signature }), ...(check && { check: await runCheck(check, request) }) };
      },
    }),
  });
}
