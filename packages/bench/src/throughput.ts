import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { figure, median, printTable } from "./report.ts";
import { NGINX, RUST, type Started, type Subject, startSubject } from "./subjects.ts";
import { cpuTimeOf, memoryOf } from "./usage.ts";
import { runWrk, type Sample, type Workload } from "./wrk.ts";

/** The compilers share the server's one core, so they take a while. */
const WARM_UP_SECONDS = 3;

export interface Rounds {
  readonly count: number;
  readonly seconds: number;
  readonly folder: string;
}

interface Measured extends Sample {
  readonly megabytes: number;
  /** The server's CPU time per request, which tells servers apart even when wrk is the limit. */
  readonly cpuMicroseconds: number;
}

interface Entry extends Started {
  readonly subject: Subject;
  readonly samples: Measured[];
}

/** Measures one workload. Subjects take turns, and a ratio is the median of those within each round. */
export async function throughput(
  workload: Workload,
  subjects: readonly Subject[],
  { count, seconds, folder }: Rounds,
): Promise<void> {
  const entries: Entry[] = [];
  const flags = flagsFor(workload, folder);
  try {
    for (const subject of subjects)
      entries.push({ ...(await startSubject(subject, flags)), subject, samples: [] });
    // Round 0 warms up.
    for (let round = 0; round <= count; round++) {
      for (const { client, program, subject, samples } of entries) {
        const url = client.url + (workload.path ?? subject.echoPath ?? "/echo");
        const cpuBefore = cpuTimeOf(program);
        const sample = await runWrk(url, workload, round === 0 ? WARM_UP_SECONDS : seconds, folder);
        const cpuMicroseconds = (cpuTimeOf(program) - cpuBefore) / sample.requests;
        if (round > 0) samples.push({ ...sample, cpuMicroseconds, megabytes: memoryOf(program) });
        // A slow subject's backlog would otherwise take the core from the next.
        await client.send(subject.echoPath ?? "/echo");
      }
    }
  } finally {
    await Promise.all(entries.map(({ program }) => program?.stop()));
  }
  printResults(workload.title, entries);
}

function flagsFor({ contract }: Workload, folder: string): string[] {
  if (!contract) return [];
  const file = join(folder, "contract.json");
  writeFileSync(file, JSON.stringify(contract));
  return ["--contract", file];
}

function printResults(title: string, entries: readonly Entry[]): void {
  const samplesOf = (name: string | undefined): Measured[] | undefined =>
    entries.find(({ subject }) => subject.name === name)?.samples;
  const references = [NGINX, RUST].filter(samplesOf);
  const rows = entries.map(({ subject, samples }) => {
    const middle = (key: keyof Measured, digits = 0): string =>
      figure(median(samples.map((sample) => sample[key])), digits);
    /** Speed as a share of another subject's: by requests a second, and in brackets by CPU time. */
    const share = (name: string | undefined): string => {
      const others = samplesOf(name);
      if (!others) return "";
      const ratio = (key: keyof Measured): number =>
        median(samples.map((sample, round) => sample[key] / (others[round]?.[key] ?? Number.NaN)));
      const byCpu = figure(1 / ratio("cpuMicroseconds"), 2);
      return figure(ratio("perSecond"), 2) + (byCpu && ` (${byCpu})`);
    };
    const own = share(subject.yardstick);
    return [
      subject.name,
      middle("perSecond"),
      middle("cpuMicroseconds", 1),
      middle("p99Ms", 1),
      middle("megabytes"),
      own && `${own} of ${subject.yardstick}`,
      ...references.map(share),
    ];
  });
  const head = ["server", "requests/s", "CPU µs", "p99 ms", "MB", "ratio (by CPU)"];
  printTable(title, [...head, ...references.map((name) => `of ${name}`)], rows);
}
