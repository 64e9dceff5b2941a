import { type CheckReport, escapeControls, escapeHtml } from "@wirebin/core";
import { counted, describeIssue, describeUnmatched, NOTHING_SENT } from "./causes.ts";

interface TestCase {
  readonly name: string;
  readonly failure?: { readonly message: string; readonly details: readonly string[] };
  readonly isSkipped?: boolean;
}

/** A test case for each operation, skipped if it was never called. Each other reason to fail has one of its own. */
export function junitXml({ passed, failed, unmatched, operations, never_called }: CheckReport): string {
  const failing = (name: string, message: string, details: readonly string[] = []): TestCase => ({
    name,
    failure: { message, details },
  });
  const removed = operations.reduce((rest, each) => rest - each.failed, failed);
  const cases: TestCase[] = [
    ...operations.map(({ operation: name, method, path, passed, failed, issues }) =>
      failed === 0
        ? { name }
        : failing(
            name,
            `${failed} of ${counted(passed + failed, "request")} to ${method} ${path} failed`,
            issues.map((issue) => `${issue.count} × ${describeIssue(issue)}`),
          ),
    ),
    ...(unmatched > 0 ? [failing("unmatched requests", describeUnmatched(unmatched))] : []),
    ...(removed > 0
      ? [failing("removed operations", `${counted(removed, "request")} failed before the contract changed`)]
      : []),
    ...(passed + failed + unmatched === 0 ? [failing("any request", NOTHING_SENT)] : []),
    ...never_called.map((name) => ({ name, isSkipped: true })),
  ];
  const counts = `tests="${cases.length}" failures="${cases.filter(({ failure }) => failure).length}" errors="0"`;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites name="wirebin" ${counts}>`,
    `  <testsuite name="contract" ${counts} skipped="${never_called.length}">`,
    ...cases.map(
      (each) => `    <testcase classname="contract" name="${text(each.name)}">${outcomeOf(each)}</testcase>`,
    ),
    "  </testsuite>",
    "</testsuites>\n",
  ].join("\n");
}

function outcomeOf({ failure, isSkipped }: TestCase): string {
  if (failure)
    return `<failure message="${text(failure.message)}">${failure.details.map(text).join("\n")}</failure>`;
  return isSkipped ? '<skipped message="never called"/>' : "";
}

/** XML has no way to write most control characters, nor U+FFFE and U+FFFF. */
function text(content: string): string {
  return escapeHtml(escapeControls(content.toWellFormed()).replace(/[\ufffe\uffff]/g, "\ufffd"));
}
