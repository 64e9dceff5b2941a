import type { Probe } from "./probes.ts";
import { curlCommand, quoted } from "./send/request.ts";
import type { Reply } from "./send/server.ts";

/** Something that the server got wrong: one request, or the whole contract. */
export type Fault = { readonly label: string } & (
  | { readonly probe: Probe; readonly reply: Reply }
  | { readonly probe?: undefined }
);

const GROUPS = [
  "files",
  "operations",
  "bodies",
  "agreed",
  "difference",
  "not judged",
  "good reply",
  "bad reply",
  "left out",
  "fault",
] as const;
type Group = (typeof GROUPS)[number];
/** How many faults of one kind are shown for an operation, and how many issues of a reply. */
const SHOWN = 3;

/** The counts of a run. */
export class Tally {
  private readonly counts = new Map(GROUPS.map((group) => [group, new Map<string, number>()]));

  add(group: Group, label: string): void {
    const counts = this.counts.get(group);
    counts?.set(label, (counts.get(label) ?? 0) + 1);
  }

  total(group: Group): number {
    return [...(this.counts.get(group)?.values() ?? [])].reduce((sum, count) => sum + count, 0);
  }

  table(): string {
    const rows = [...this.counts].flatMap(([group, counts]) =>
      [...counts]
        .sort(([a], [b]) => a.localeCompare(b))
        .map(([label, count]) => `${String(count).padStart(8)}  ${group.padEnd(10)}  ${label}`),
    );
    return rows.join("\n");
  }
}

/** A contract's faults as text. Unless `showsAll`, an operation shows the shortest few of each kind, and every example. */
export function describeFaults(file: string, faults: readonly Fault[], showsAll: boolean): string {
  const groups = Map.groupBy(faults, ({ label, probe }) =>
    probe ? `${probe.operation.method} ${probe.operation.path}: ${label}` : label,
  );
  const blocks = [...groups].map(([title, group]) => {
    const exchanges = group
      .flatMap((fault) => (fault.probe ? [fault] : []))
      .map(({ probe, reply }) => ({ text: describeExchange(probe, reply), isExample: isValidExample(probe) }))
      .sort((a, b) => a.text.length - b.text.length);
    const shown = exchanges.filter(({ isExample }, index) => showsAll || isExample || index < SHOWN);
    const hidden = exchanges.length - shown.length;
    const rest = hidden > 0 ? [`    and ${hidden} more; --all shows them`] : [];
    return [`  ${title}`, ...shown.map(({ text }) => text), ...rest].join("\n");
  });
  return [`FAULT with --contract ${quoted(file)}`, ...blocks].join("\n");
}

function isValidExample({ body, arguments: values }: Probe): boolean {
  if (body) return body.origin === "example" && body.verdict.isValid === true;
  return values.some(({ origin }) => origin === "example");
}

function describeExchange({ request, body }: Probe, { status, issues, error }: Reply): string {
  const { isValid, reason } = body?.verdict ?? { isValid: true, reason: "" };
  const verdict = isValid ? "valid" : `${isValid === false ? "invalid" : "not judged"}: ${reason}`;
  const objections = issues.slice(0, SHOWN).map((issue) => `${issue.in} ${issue.path}: ${issue.message}`);
  return [
    `    ${curlCommand(request)}`,
    `      Ajv: ${verdict} (${body ? `${body.origin} body` : "parameters"})`,
    `      wirebin: ${status || ""} ${objections.join("; ") || error}`.trimEnd(),
  ].join("\n");
}
