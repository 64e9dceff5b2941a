// The ways in which a check can end.
import type { Answer } from "../http/connection.ts";
import type { Result } from "./report.ts";

/**
 * In `sent` and `received`, whatever differs from run to run goes under a key named `address` or `ms`, which a
 * comparison ignores. Neither may hold a header's value that could be a secret.
 */
export interface Verdict extends Omit<Result, "id" | "hint"> {
  /** Where findings differ in their cure, this picks the hint: `ID.CAUSE` in hints.json, in place of `ID`. */
  readonly cause?: string | undefined;
}

type Evidence = Omit<Verdict, "outcome" | "summary">;
const verdict =
  (outcome: Verdict["outcome"]) =>
  (summary: string, evidence: Evidence = {}): Verdict => ({ outcome, summary, ...evidence });

type MakeVerdict = (summary: string, evidence?: Evidence) => Verdict;
export const ok: MakeVerdict = verdict("ok");
export const changed: MakeVerdict = verdict("changed");
export const refused: MakeVerdict = verdict("refused");
export const skipped: MakeVerdict = verdict("skipped");

/** A request failed again and again, while others passed. */
export class Refused extends Error {
  readonly answer: Answer;

  constructor(answer: Answer) {
    super(`get ${describeAnswer(answer)}`);
    this.answer = answer;
  }
}

/** Nothing can be said for sure. The message is the reason, as a sentence. */
export class Inconclusive extends Error {}

/** What a request got in place of our reply, such as "413" or "no reply (ECONNRESET)". */
export function describeAnswer({ status, failure }: Answer): string {
  if (status === 0) return `no reply (${failure?.cause})`;
  if (status >= 300) return String(status);
  return failure ? `a reply that breaks off (${failure.cause})` : `a ${status} that is not wirebin's reply`;
}
