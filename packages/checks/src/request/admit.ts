// What `/check` and the mock port have in common: a request is matched, judged and counted, and refused if it fails.
import {
  describeRequest,
  type Echo,
  HttpError,
  type HttpRequest,
  json,
  type Reply,
  type Warning,
} from "@wirebin/core";
import { cappedIssues, nestedIssues } from "@wirebin/input";
import { type Extractor, extractor } from "@wirebin/kit";
import type { Operation } from "../load/model.ts";
import { logNote, type Place, placeOf } from "../reply/places.ts";
import type { Report } from "../reply/report.ts";
import type { Rules } from "../rules.ts";
import { judge } from "./judge.ts";
import type { Match } from "./match.ts";

/** As many as a reply lists. */
const MAX_PLACES = 100;

/** How a failed check is answered. */
export interface Rejection {
  readonly rejectStatus: number;
  readonly errors: "flat" | "nested";
}

/** The operations that fit a request, by the rules that were current when it arrived. */
export interface Matched {
  readonly matches: readonly Match[];
  readonly rules: Rules;
}

/** A request that has passed. */
export interface Admitted {
  readonly operation: Operation;
  readonly checked: { readonly body: unknown };
  readonly warnings: readonly Warning[];
}

/** Goes by the part of the path that the route's final `*` stands for. */
export function matchExtractor(current: () => Promise<Rules>, report: Report): Extractor<Matched> {
  return extractor({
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
}

/** Judges and counts a request. One that fails gets its `refusal`. */
export async function admit(
  request: HttpRequest,
  { matches, rules }: Matched,
  { report, rejection, now }: { report: Report; rejection: Rejection; now: () => number },
): Promise<Admitted | { refusal: Reply }> {
  const verdict = await judge(request, matches, rules);
  const { operation } = verdict;
  if ("error" in verdict) {
    const places = [placeOfError(verdict.error, verdict.isGuard)];
    report.count(operation, "failed", places);
    throw new NotedError(verdict.error, logNote(operation, places));
  }
  const { issues, warnings } = verdict;
  const places = issues
    .slice(0, MAX_PLACES)
    .map((issue) => placeOf(issue, operation, rules.validator.shapes));
  report.count(operation, issues.length === 0 ? "passed" : "failed", places);
  if (issues.length === 0) return verdict;
  const body =
    rejection.errors === "nested"
      ? nestedIssues(issues)
      : {
          error: "Validation failed",
          issues: cappedIssues(issues),
          request: await echoWith(warnings, request, now()),
        };
  const refusal = { ...json(body, { status: rejection.rejectStatus }), logNote: logNote(operation, places) };
  await request.pause();
  return { refusal };
}

/** The request's echo, with the check's warnings after its own. */
export async function echoWith(
  warnings: readonly Warning[],
  request: HttpRequest,
  now: number,
): Promise<Echo> {
  const echo = await describeRequest(request, now);
  await request.pause();
  return warnings.length === 0 ? echo : { ...echo, warnings: [...(echo.warnings ?? []), ...warnings] };
}

/** The place of a guard's refusal, or of a body that cannot be read. */
function placeOfError({ issues = [] }: HttpError, isGuard: boolean): Place {
  const [issue = { in: "body", path: "", code: "unreadable" }] = issues;
  // Only a credential's or a header's name is sure to be the contract's own.
  return { in: issue.in, path: isGuard || issue.in === "header" ? issue.path : "", code: issue.code };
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
