// Reports as a person reads them. They quote the proxy or come from a file, so every line is escaped.
import { type Paint, painter } from "../paint.ts";
import { allChecks } from "./checks/index.ts";
import type { Comparison, Pair } from "./compare.ts";
import { isFinding, type Report, type Result } from "./report.ts";
import { NEEDS_SLOW } from "./run.ts";
import { listed } from "./units.ts";

/** A hint stands beside a summary of up to this length, and below a longer one. */
const MAX_SUMMARY_COLUMN = 56;

export interface Look {
  readonly hasColor: boolean;
  readonly isVerbose: boolean;
  /** Also lists the checks that pass. */
  readonly showsPassed: boolean;
}

/** From the worst to the best. */
const MARKS = [
  ["✗", "red"],
  ["!", "yellow"],
  ["?", "dim"],
  ["✓", "green"],
] as const;

function rankOf({ id, outcome }: Result): 0 | 1 | 2 | 3 {
  if (!isFinding({ outcome })) return outcome === "ok" ? 3 : 2;
  const isSerious = id.startsWith("path:") || allChecks().find((check) => check.id === id)?.isSerious;
  return isSerious === true || (isSerious && outcome === "refused") ? 0 : 1;
}

function marked(result: Result, paint: Paint): string {
  const [mark, style] = MARKS[rankOf(result)];
  return paint(style, mark);
}

/** A limit was not found because a flag of the server's stood in the way, which the user may want to raise. */
function isBoundByServer({ value, summary }: Result): boolean {
  return value !== undefined && /--(max-|read-)/.test(summary);
}

export function reportText(report: Report, look: Look): string {
  const paint = painter(look.hasColor);
  const { results } = report;
  const waiting = results.filter(({ summary }) => summary === NEEDS_SLOW);
  const shown = results
    .filter(
      (result) =>
        !waiting.includes(result) &&
        (look.isVerbose || look.showsPassed || result.outcome !== "ok" || isBoundByServer(result)),
    )
    .sort(
      (a, b) => rankOf(a) - rankOf(b) || Number(b.outcome === "refused") - Number(a.outcome === "refused"),
    );
  const column = Math.max(
    0,
    ...shown
      .filter(({ hint, summary }) => hint && summary.length <= MAX_SUMMARY_COLUMN)
      .map(({ summary }) => summary.length),
  );
  const lines = [paint("bold", heading(report))];
  for (const result of shown) {
    const { id, outcome, summary, hint } = result;
    const alike = shown.filter((other) => other.outcome === "skipped" && other.summary === summary);
    if (alike.length > 0 && alike[0] !== result) continue;
    const text =
      outcome === "skipped" ? `Skipped ${listed(alike.map((other) => other.id))}: ${summary}` : summary;
    const gap =
      summary.length <= column ? " ".repeat(column - summary.length + 3) : `\n${" ".repeat(column + 7)}`;
    lines.push(
      `  ${marked(result, paint)} ${paint(undefined, text)}${hint ? gap + paint("cyan", hint) : ""}`,
    );
    if (look.isVerbose && outcome !== "skipped")
      lines.push(...[id, ...evidenceOf(result)].map((line) => `      ${paint("dim", line)}`));
  }
  const passed = results.filter((result) => result.outcome === "ok" && !shown.includes(result)).length;
  const count = `${passed} ${shown.length > 0 ? "other" : "check"}${passed === 1 ? " passes" : "s pass"}`;
  const rest = [passed > 0 && count, waiting.length > 0 && `${waiting.length} need --slow`].filter(Boolean);
  if (rest.length > 0) lines.push(`  ${paint("green", "✓")} ${rest.join("; ")}`);
  const { proxies, noise } = report.backend;
  if (noise)
    lines.push(
      paint(
        "yellow",
        `  Some requests that should pass got ${listed(noise)}. Is a replica down, or is there a rate limit?`,
      ),
    );
  if (results.some(isFinding) && (proxies.length > 1 || proxies[0] === "unknown"))
    lines.push(paint("dim", "  For settings to look at, name the proxy with --proxy"));
  return `${lines.join("\n")}\n`;
}

const NAMES: Readonly<Record<string, string>> = {
  haproxy: "HAProxy",
  caddy: "Caddy",
  apache: "Apache",
  envoy: "Envoy",
  traefik: "Traefik",
  varnish: "Varnish",
  unknown: "a proxy",
};

function heading({ backend: { proxies, hostname, replicas, http_version } }: Report): string {
  const server = replicas > 1 ? `${replicas} wirebins, one on ${hostname}` : `wirebin on ${hostname}`;
  const protocol = http_version ? `, over ${http_version}` : "";
  if (proxies.length === 0) return `${server}${protocol}, with no sign of a proxy`;
  return `${listed(proxies.map((name) => (Object.hasOwn(NAMES, name) ? String(NAMES[name]) : name)))} → ${server}${protocol}`;
}

function evidenceOf({ value, sent, received }: Result): string[] {
  return Object.entries({ value, sent, received })
    .filter(([, each]) => each !== undefined)
    .map(([name, each]) => `${`${name}:`.padEnd(9)} ${JSON.stringify(each)}`);
}

export function comparisonText(
  reports: readonly [Report, Report],
  { differences, not_compared, same }: Comparison,
  look: Look,
): string {
  const paint = painter(look.hasColor);
  const lines = reports.map((report, index) =>
    paint("bold", `${"AB"[index]}: ${report.url}, ${heading(report)}`),
  );
  const worst = ({ a, b }: Pair): number =>
    Math.min(...[a, b].map((result) => (result ? rankOf(result) : MARKS.length)));
  for (const { id, a, b } of differences.toSorted((one, other) => worst(one) - worst(other))) {
    lines.push("", paint("bold", id));
    for (const [index, result] of [a, b].entries()) {
      if (!result) continue;
      const hint = result.hint ? `   ${paint("cyan", result.hint)}` : "";
      lines.push(`  ${"AB"[index]} ${marked(result, paint)} ${paint(undefined, result.summary)}${hint}`);
      if (look.isVerbose || a?.summary === b?.summary)
        lines.push(...evidenceOf(result).map((line) => `      ${paint("dim", line)}`));
    }
  }
  lines.push(
    "",
    differences.length === 0
      ? `No difference in ${same} checks`
      : `${differences.length} ${differences.length === 1 ? "differs" : "differ"}; ${same} are the same`,
  );
  if (not_compared.length > 0)
    lines.push(
      paint(
        "dim",
        `Not compared, since one side could not tell: ${listed(not_compared.map(({ id }) => id))}`,
      ),
    );
  return `${lines.join("\n")}\n`;
}
