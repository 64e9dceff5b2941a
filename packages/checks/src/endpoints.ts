import { Type } from "@sinclair/typebox";
import { describeRequest, EchoSchema, HttpError, json, jsonText, type Reply, reply } from "@wirebin/core";
import { cappedIssues, nestedIssues } from "@wirebin/input";
import { clock, type Endpoint, endpoint, extractor } from "@wirebin/kit";
import type { Operation } from "./load/model.ts";
import { CHECK_PATHS } from "./paths.ts";
import { constraintsJson } from "./reply/constraints.ts";
import { logNote, type Place, placeOf } from "./reply/places.ts";
import type { Report } from "./reply/report.ts";
import { judge } from "./request/judge.ts";
import type { Rules } from "./rules.ts";

/** As many as a reply lists. */
const MAX_PLACES = 100;

/** How a failed check is answered. */
export interface Rejection {
  readonly rejectStatus: number;
  readonly errors: "flat" | "nested";
}

/** Another error's reply, with a note for the log line. */
class NotedError extends HttpError {
  private readonly note: string;

  constructor(error: HttpError, note: string) {
    super(error.status, error.message, { issues: error.issues, headers: error.headers });
    this.note = note;
  }

  override toReply(): Reply {
    return { ...super.toReply(), logNote: this.note };
  }
}

/** `/check`, which judges a request by the rules that were current when it arrived. */
export function checkEndpoint(current: () => Promise<Rules>, report: Report, rejection: Rejection): Endpoint {
  /** Counts a guard's refusal or an unreadable body as a failed check, and throws it on. */
  const refuse = (operation: Operation, error: HttpError, isGuard: boolean): never => {
    const [issue = { in: "body", path: "", code: "unreadable" }] = error.issues ?? [];
    // Only a credential's or a header's name is sure to be the contract's own.
    const path = isGuard || issue.in === "header" ? issue.path : "";
    const places: Place[] = [{ in: issue.in, path, code: issue.code }];
    report.count(operation, "failed", places);
    throw new NotedError(error, logNote(operation, places));
  };
  const match = extractor({
    async extract({ request: { method, path, route } }) {
      const rules = await current();
      try {
        return {
          matches: rules.findOperations(method, path.slice(route?.pattern.replace("/*", "").length)),
          rules,
        };
      } catch (error) {
        report.countUnmatched();
        throw error;
      }
    },
  });
  return endpoint({
    method: "ANY",
    path: CHECK_PATHS.check,
    summary: "Checks the request against the contract",
    parameterDocs: {
      path: { rest: "A path of the contract" },
      query: { "*": "The query that the contract asks for" },
    },
    output: Type.Object({ ...EchoSchema.properties, checked: Type.Object({ operation: Type.String() }) }),
    needs: { match, clock },
    async handle({ request }, { match: { matches, rules }, clock }) {
      const verdict = await judge(request, matches, rules);
      const { operation } = verdict;
      if ("error" in verdict) return refuse(operation, verdict.error, verdict.isGuard);
      const { checked, issues, warnings } = verdict;
      const places = issues
        .slice(0, MAX_PLACES)
        .map((issue) => placeOf(issue, operation, rules.validator.shapes));
      report.count(operation, issues.length === 0 ? "passed" : "failed", places);
      const reject = (body: unknown): Reply => ({
        ...json(body, { status: rejection.rejectStatus }),
        logNote: logNote(operation, places),
      });
      if (issues.length > 0 && rejection.errors === "nested") return reject(nestedIssues(issues));
      const described = await describeRequest(request, clock.now());
      await request.pause();
      const echo =
        warnings.length === 0
          ? described
          : { ...described, warnings: [...(described.warnings ?? []), ...warnings] };
      const answer =
        issues.length === 0
          ? json({ ...echo, checked })
          : reject({ error: "Validation failed", issues: cappedIssues(issues), request: echo });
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
