import { Redactor } from "@wirebin/core";
import type { Site } from "../site.ts";
import type { ProbeCommand } from "./arguments.ts";
import type { Check } from "./check.ts";
import { allChecks, DISRUPTIVE_CHECKS, LAST_CHECK, SLOW_CHECKS } from "./checks/index.ts";
import { greet } from "./greet.ts";
import { hintFor } from "./hints.ts";
import type { Prober } from "./prober.ts";
import { isFinding, type Report, type Result } from "./report.ts";
import { Sender } from "./sender.ts";
import { isDirect, recognizeProxies } from "./traces.ts";
import { Inconclusive, Refused, refused, skipped, type Verdict } from "./verdict.ts";

export const NEEDS_SLOW = "Needs --slow";

/** Hears which check is next, and how many of all are done. */
export type OnProgress = (label: string, done: number, total: number) => void;

/** Probes one URL. Rejects if no wirebin answers there. */
export async function runProbe(site: Site, command: ProbeCommand, onProgress: OnProgress): Promise<Report> {
  const redactors = site.secrets.map((secret) => new Redactor(secret));
  const redact = (text: string): string =>
    redactors.reduce((clean, redactor) => redactor.message(redactor.text(clean)), text);
  const prober = await greet(new Sender(site)).catch((error: Error) => {
    throw new Error(redact(error.message));
  });
  const checks = allChecks(command.paths).filter(
    ({ id }) => !command.only || command.only.includes(id) || id.startsWith("path:"),
  );
  const verdicts = await runChecks(prober, checks, command.isSlow, onProgress);

  const proxies = command.proxy ? [command.proxy] : recognizeProxies(prober);
  const results = checks.map((check): Result => {
    const { cause, outcome, summary, value, sent, received } = verdicts.get(check) ?? skipped(NEEDS_SLOW);
    const hint = isFinding({ outcome }) ? hintFor(proxies, check.id, cause) : undefined;
    return {
      id: check.id,
      outcome,
      summary: redact(summary),
      value,
      sent: redactAll(sent, redact),
      received: redactAll(received, redact),
      hint,
    };
  });
  const { server, http_version = null } = prober.first.report;
  const { hostname, version, runtime, engine } = server;
  const backend = {
    hostname: redact(hostname),
    version,
    runtime,
    engine,
    http_version,
    replicas: prober.replicas.all.length,
    proxies,
    noise: prober.isNoisy ? [...prober.noise.values()] : undefined,
  };
  return { url: redact(site.base), backend, results };
}

/** One at a time, so that no check disturbs another's timing; only the slow ones run side by side. */
async function runChecks(
  prober: Prober,
  checks: readonly Check[],
  isSlow: boolean,
  onProgress: OnProgress,
): Promise<Map<Check, Verdict>> {
  const quick = checks
    .filter((check) => !SLOW_CHECKS.includes(check) && check !== LAST_CHECK)
    .sort((a, b) => DISRUPTIVE_CHECKS.indexOf(a) - DISRUPTIVE_CHECKS.indexOf(b));
  const slow = checks.filter((check) => isSlow && SLOW_CHECKS.includes(check));
  const rounds = [...quick.map((check) => [check]), slow, checks.filter((check) => check === LAST_CHECK)];
  const verdicts = new Map<Check, Verdict>();
  for (const round of rounds.filter(({ length }) => length > 0)) {
    onProgress(round.map(({ id }) => id).join(", "), verdicts.size, rounds.flat().length);
    await Promise.all(round.map(async (check) => verdicts.set(check, await runCheck(check, prober))));
  }
  return verdicts;
}

async function runCheck(check: Check, prober: Prober): Promise<Verdict> {
  const before = check.blindSpot?.(prober);
  if (before) return skipped(before);
  const verdict = await check.run(prober).catch((error: unknown) => {
    if (error instanceof Inconclusive) return skipped(error.message);
    if (!(error instanceof Refused)) throw error;
    return refused(`${check.subject} ${error.message}`, {
      received: { status: error.answer.status },
      cause: "refused",
    });
  });
  // The check may have met a replica that was not known before.
  const after = check.blindSpot?.(prober);
  if (after) return skipped(after);
  // Such as by a program's own middleware, which the server cannot declare.
  if (isFinding(verdict) && isDirect(prober.first))
    return skipped(`No proxy is in between, so this is the server's own doing: ${verdict.summary}`);
  return verdict;
}

function redactAll(evidence: unknown, redact: (text: string) => string): unknown {
  if (evidence === undefined) return undefined;
  return JSON.parse(JSON.stringify(evidence), (_key, value: unknown) =>
    typeof value === "string" ? redact(value) : value,
  );
}
