import { type Dict, dict, type Issue, issueSteps, MAX_ISSUES } from "@wirebin/core";
import { mapValues } from "./formats/data.ts";

/** As many issues as a reply lists. The last says so if there are more. */
export function cappedIssues(issues: readonly Issue[]): readonly Issue[] {
  if (issues.length <= MAX_ISSUES) return issues;
  const message = `there are more issues than the ${MAX_ISSUES - 1} listed`;
  return [
    ...issues.slice(0, MAX_ISSUES - 1),
    { in: issues.at(-1)?.in ?? "body", path: "", message, code: "too_many_issues" },
  ];
}

interface Branch {
  readonly messages: string[];
  readonly members: Dict<Branch>;
  isList?: boolean;
}

/** The issues as Django REST Framework words them: lists of messages, nested like the data. */
export function nestedIssues(issues: readonly Issue[]): unknown {
  const root: Branch = { messages: [], members: dict() };
  for (const { path, message } of cappedIssues(issues)) {
    let branch = root;
    for (const step of issueSteps(path)) {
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
