import type { CheckReport } from "@wirebin/core";
import type { Operation } from "../load/model.ts";
import type { Place } from "./places.ts";

const MAX_KINDS_COUNTED = 100;
const MAX_KINDS_SHOWN = 10;
const MAX_PATH_LENGTH = 200;

interface Tally {
  passed: number;
  failed: number;
  readonly issues: Map<string, Place & { count: number }>;
}

const keyOf = ({ method, path, id }: Operation): string => `${method} ${path} ${id}`;

/** Counts verdicts by operation. The totals outlast an operation that a reload takes away. */
export class Report {
  private totals = { passed: 0, failed: 0, unmatched: 0 };
  private readonly tallies = new Map<string, Tally>();

  count(operation: Operation, verdict: "passed" | "failed", places: readonly Place[] = []): void {
    const tally: Tally = this.tallies.get(keyOf(operation)) ?? { passed: 0, failed: 0, issues: new Map() };
    this.tallies.set(keyOf(operation), tally);
    tally[verdict]++;
    this.totals[verdict]++;
    // The same fault in many items of a list is one kind, and counts once for a request.
    const kinds = places.map((place) => {
      const kind = { ...place, path: place.path.replace(/\[\d+\]/g, "[]").slice(0, MAX_PATH_LENGTH) };
      return [JSON.stringify(kind), kind] as const;
    });
    for (const [key, kind] of new Map(kinds)) {
      const known = tally.issues.get(key);
      if (known) known.count++;
      else if (tally.issues.size < MAX_KINDS_COUNTED) tally.issues.set(key, { ...kind, count: 1 });
    }
  }

  /** Counts a request that fits no operation. */
  countUnmatched(): void {
    this.totals.unmatched++;
  }

  /** Forgets the operations that are not among these. */
  keepOnly(operations: readonly Operation[]): void {
    const kept = new Set(operations.map(keyOf));
    for (const key of this.tallies.keys()) if (!kept.has(key)) this.tallies.delete(key);
  }

  reset(): void {
    this.totals = { passed: 0, failed: 0, unmatched: 0 };
    this.tallies.clear();
  }

  describe(operations: readonly Operation[]): CheckReport {
    const called = operations.flatMap((operation) => {
      const tally = this.tallies.get(keyOf(operation));
      if (!tally) return [];
      const issues = [...tally.issues.values()].sort((a, b) => b.count - a.count).slice(0, MAX_KINDS_SHOWN);
      return [{ operation: operation.id, method: operation.method, path: operation.path, ...tally, issues }];
    });
    const neverCalled = operations.filter((operation) => !this.tallies.has(keyOf(operation)));
    return { ...this.totals, operations: called, never_called: neverCalled.map(({ id }) => id) };
  }
}
