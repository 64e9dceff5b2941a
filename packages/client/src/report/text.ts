import type { CheckReport } from "@wirebin/core";
import { painter } from "../paint.ts";
import { counted, describeIssue, describeUnmatched, NOTHING_SENT } from "./causes.ts";

const MAX_NEVER_CALLED = 10;

/** The failures with their causes, and then what was called. */
export function reportText(
  { passed, failed, unmatched, operations, never_called }: CheckReport,
  hasColor: boolean,
): string {
  const paint = painter(hasColor);
  const failures = operations
    .filter((each) => each.failed > 0)
    .flatMap(({ operation, failed, passed, issues }) => [
      paint("red", `✗ ${operation}: ${failed} of ${counted(failed + passed, "request")} failed`),
      ...issues.map((issue) => paint(undefined, `    ${issue.count} × ${describeIssue(issue)}`)),
    ]);
  if (unmatched > 0) failures.push(paint("red", `✗ ${describeUnmatched(unmatched)}`));

  const rows = [
    ["operation", "route", "passed", "failed"],
    ...operations.map((each) => [
      each.operation,
      `${each.method} ${each.path}`,
      String(each.passed),
      String(each.failed),
    ]),
  ];
  const widths = [0, 1, 2, 3].map((column) =>
    rows.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0),
  );
  const table = rows.map((row, index) =>
    paint(
      index === 0 ? "dim" : undefined,
      row
        .map((cell, column) =>
          column < 2 ? cell.padEnd(widths[column] ?? 0) : cell.padStart(widths[column] ?? 0),
        )
        .join("  "),
    ),
  );

  const more =
    never_called.length > MAX_NEVER_CALLED ? ` and ${never_called.length - MAX_NEVER_CALLED} more` : "";
  const missing =
    never_called.length > 0 ? `; not ${never_called.slice(0, MAX_NEVER_CALLED).join(", ")}${more}` : "";
  const coverage = paint(
    undefined,
    `Called ${operations.length} of ${counted(operations.length + never_called.length, "operation")}${missing}`,
  );
  const total = passed + failed + unmatched;
  const verdict =
    total === 0
      ? paint("red", `✗ ${NOTHING_SENT}`)
      : passed === total
        ? paint("green", `✓ ${counted(total, "request")} passed`)
        : paint("red", `✗ ${total - passed} of ${counted(total, "request")} failed`);
  const parts = [failures, operations.length > 0 ? table : [], [coverage, verdict]];
  return `${parts
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join("\n"))
    .join("\n\n")}\n`;
}
