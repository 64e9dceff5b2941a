import { Type } from "@sinclair/typebox";
import { CheckReportSchema, EchoSchema, json, jsonText, reply } from "@wirebin/core";
import { clock, type Endpoint, endpoint } from "@wirebin/kit";
import { CHECK_PATHS } from "./paths.ts";
import { constraintsJson } from "./reply/constraints.ts";
import type { Report } from "./reply/report.ts";
import { admit, echoWith, matchExtractor, type Rejection } from "./request/admit.ts";
import type { Rules } from "./rules.ts";

/** `/check`, which gives a request that passes its echo. */
export function checkEndpoint(current: () => Promise<Rules>, report: Report, rejection: Rejection): Endpoint {
  return endpoint({
    method: "ANY",
    path: CHECK_PATHS.check,
    summary: "Checks the request against the contract",
    parameterDocs: {
      path: { rest: "A path of the contract" },
      query: { "*": "The query that the contract asks for" },
    },
    output: Type.Object({ ...EchoSchema.properties, checked: Type.Object({ operation: Type.String() }) }),
    needs: { matched: matchExtractor(current, report), clock },
    async handle({ request }, { matched, clock }) {
      const outcome = await admit(request, matched, { report, rejection, now: clock.now });
      if ("refusal" in outcome) return outcome.refusal;
      const answer = json({
        ...(await echoWith(outcome.warnings, request, clock.now())),
        checked: outcome.checked,
      });
      await request.pause();
      return answer;
    },
  });
}

/** `/constraints` and its report. */
export function constraintsEndpoints(current: () => Promise<Rules>, report: Report): Endpoint[] {
  return [
    endpoint({
      path: CHECK_PATHS.constraints,
      summary: "The contract's rules, for a form to use",
      handle: async () => jsonText(constraintsJson(await current())),
    }),
    endpoint({
      path: CHECK_PATHS.report,
      summary: "How many requests passed and failed, by operation",
      output: CheckReportSchema,
      policy: { yieldsToUser: true },
      handle: async () => json(report.describe((await current()).operations)),
    }),
    endpoint({
      method: "DELETE",
      path: CHECK_PATHS.report,
      summary: "Sets the report's counts to zero",
      policy: { yieldsToUser: true },
      handle() {
        report.reset();
        return reply(null, { status: 204 });
      },
    }),
  ];
}
