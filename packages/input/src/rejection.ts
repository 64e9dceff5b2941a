import { type Dict, dict, type Issue, issuePath, MAX_ISSUES } from "@wirebin/core";
import { mapValues } from "./formats/data.ts";
import type { Finding } from "./problem.ts";

/** The findings as issues. The last says so if there are more. */
export function flatIssues(findings: readonly Finding[]): Issue[] {
  return capped(findings).map(({ in: source, steps, message, code }) => ({
    in: source,
    path: issuePath(steps),
    message,
    code,
  }));
}

interface Branch {
  readonly messages: string[];
  readonly members: Dict<Branch>;
  isList?: boolean;
}

/** The findings as Django REST Framework words them: lists of messages, nested like the data. */
export function nestedIssues(findings: readonly Finding[]): unknown {
  const root: Branch = { messages: [], members: dict() };
  for (const { steps, message } of capped(findings)) {
    let branch = root;
    for (const step of steps) {
      branch.isList = (branch.isList ?? true) && typeof step === "number";
      branch.members[step] ??= { messages: [], members: dict() };
      branch = branch.members[step];
    }
    branch.messages.push(message);
  }
  return Object.keys(root.members).length === 0 ? { non_field_errors: root.messages } : render(root);
}

function render({ messages, members, isList }: Branch): unknown {
  if (Object.keys(members).length === 0) return messages;
  const rendered = mapValues(members, render);
  if (messages.length > 0) return { non_field_errors: messages, ...rendered };
  // As there, a list of objects is a list with {} for the valid ones; a list of plain values is keyed by index.
  if (!isList || Object.values(rendered).some(Array.isArray)) return rendered;
  return Array.from(
    { length: Number(Object.keys(members).at(-1)) + 1 },
    (_item, index) => rendered[index] ?? {},
  );
}

function capped(findings: readonly Finding[]): readonly Finding[] {
  if (findings.length <= MAX_ISSUES) return findings;
  const message = `there are more issues than the ${MAX_ISSUES - 1} listed`;
  return [
    ...findings.slice(0, MAX_ISSUES - 1),
    { in: findings.at(-1)?.in ?? "body", steps: [], message, code: "too_many_issues" },
  ];
}
