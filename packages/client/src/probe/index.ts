// `wirebin probe`: what does a proxy do to the traffic between this machine and a wirebin behind it?
//
// `greet.ts` proves that a wirebin answers. `run.ts` then takes each of `checks/` in turn. A check says what to
// send and judges what arrived; `prober.ts` repeats what fails, and `sender.ts` keeps the run within its bounds.
import { escapeControls } from "@wirebin/core";
import type { Host } from "../host.ts";
import type { Site } from "../site.ts";
import type { ProbeCommand } from "./arguments.ts";
import { compareReports } from "./compare.ts";
import { comparisonText, reportText } from "./print.ts";
import { type Report, readReport } from "./report.ts";
import { runProbe } from "./run.ts";

/** Gives the exit code: 1 if two reports differ. Rejects if it could not run. */
export async function probe(command: ProbeCommand, host: Host): Promise<number> {
  // Files first, so that a wrong name shows before any request is sent.
  const sources = command.sources.map((source) => (typeof source === "string" ? readReport(source) : source));
  const reports: Report[] = [];
  for (const source of sources)
    reports.push("results" in source ? source : await withProgress(source, command, host));
  const [a, b] = reports as [Report, Report?];
  const look = {
    hasColor: host.hasColor,
    isVerbose: command.isVerbose,
    showsPassed: command.only !== undefined,
  };
  const print = (text: string): Promise<unknown> => host.print(text).catch(() => {});
  if (!b) {
    await print(command.isJson ? asJson(a) : reportText(a, look));
    return 0;
  }
  const comparison = compareReports(a, b);
  const sides = { a: { url: a.url, backend: a.backend }, b: { url: b.url, backend: b.backend } };
  await print(
    command.isJson ? asJson({ ...sides, ...comparison }) : comparisonText([a, b], comparison, look),
  );
  if (comparison.differences.length + comparison.same === 0) throw new Error("No check could be compared");
  return comparison.differences.length > 0 ? 1 : 0;
}

async function withProgress(site: Site, command: ProbeCommand, { showProgress }: Host): Promise<Report> {
  try {
    return await runProbe(site, command, (label, done, total) =>
      showProgress(`Probing, ${done} of ${total} done: ${label}`),
    );
  } finally {
    await showProgress("");
  }
}

/** Indented, so that a saved report makes a readable diff. */
function asJson(value: object): string {
  return `${JSON.stringify(value, null, 2).split("\n").map(escapeControls).join("\n")}\n`;
}
