import type { Report, Result } from "./report.ts";

/** Two measures of one limit may differ by this share of it, and a little more for what else is in a request. */
const TOLERANCE = 0.02;
const SLACK = { bytes: 64, seconds: 0.7 };
/** The keys under which evidence has what differs from run to run. */
const VOLATILE = new Set(["address", "ms"]);

/** One check's results in two reports. One that a report lacks is null. */
export interface Pair {
  readonly id: string;
  readonly a: Result | null;
  readonly b: Result | null;
}

export interface Comparison {
  readonly differences: Pair[];
  /** Those that one report could not judge, or not as far as the other. */
  readonly not_compared: Pair[];
  /** How many are the same. */
  readonly same: number;
}

export function compareReports(first: Report, second: Report): Comparison {
  const find = ({ results }: Report, id: string): Result | null =>
    results.find((result) => result.id === id) ?? null;
  const ids = new Set([...first.results, ...second.results].map(({ id }) => id));
  const pairs = [...ids].map((id): Pair => ({ id, a: find(first, id), b: find(second, id) }));
  const thatAre = (relation: Relation): Pair[] => pairs.filter((pair) => relationOf(pair) === relation);
  return {
    differences: thatAre("different"),
    not_compared: thatAre("unknown"),
    same: thatAre("same").length,
  };
}

type Relation = "same" | "different" | "unknown" | "never judged";

function relationOf({ id, a, b }: Pair): Relation {
  const isJudged = (result: Result | null): result is Result =>
    result !== null && result.outcome !== "skipped";
  if (!isJudged(a) || !isJudged(b)) return isJudged(a) || isJudged(b) ? "unknown" : "never judged";
  if (a.value === undefined || b.value === undefined)
    return a.outcome === b.outcome && isAlike(a.received, b.received) ? "same" : "different";
  const margin =
    TOLERANCE * Math.max(a.value, b.value) + (id.endsWith("_timeout") ? SLACK.seconds : SLACK.bytes);
  if (a.outcome === b.outcome)
    return a.outcome === "ok" || Math.abs(a.value - b.value) <= margin ? "same" : "different";
  // "At least 30 s" agrees with a limit of 60 s, but not with one of 10 s.
  const [atLeast, limit] = a.outcome === "ok" ? [a.value, b.value] : [b.value, a.value];
  return limit < atLeast ? "different" : "unknown";
}

/** Equal, but for what is volatile. A member that one side lacks or could not see is no difference either. */
function isAlike(a: unknown, b: unknown): boolean {
  if (!isRecord(a) || !isRecord(b)) return JSON.stringify(a) === JSON.stringify(b);
  return Object.keys(a).every(
    (key) => VOLATILE.has(key) || a[key] == null || b[key] == null || isAlike(a[key], b[key]),
  );
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
