import { figure, median, printTable } from "./report.ts";
import { memoryOf, type Started, type Subject, startSubject } from "./subjects.ts";
import { runWrk, type Sample, type Workload } from "./wrk.ts";

/** The compilers share the server's one core, so they take a while. */
const WARM_UP_SECONDS = 3;

export interface Rounds {
  readonly count: number;
  readonly seconds: number;
  readonly folder: string;
}

interface Entry extends Started {
  readonly subject: Subject;
  readonly samples: (Sample & { megabytes: number })[];
}

/** Measures one workload. Subjects take turns, and a ratio is the median of those within each round. */
export async function throughput(
  workload: Workload,
  subjects: readonly Subject[],
  { count, seconds, folder }: Rounds,
): Promise<void> {
  const entries: Entry[] = [];
  try {
    for (const subject of subjects) entries.push({ ...(await startSubject(subject)), subject, samples: [] });
    // Round 0 warms up.
    for (let round = 0; round <= count; round++) {
      for (const { client, program, subject, samples } of entries) {
        const url = client.url + (workload.path ?? subject.echoPath ?? "/echo");
        const sample = await runWrk(url, workload, round === 0 ? WARM_UP_SECONDS : seconds, folder);
        if (round > 0) samples.push({ ...sample, megabytes: memoryOf(program) });
        // A slow subject's backlog would otherwise take the core from the next.
        await client.send(subject.echoPath ?? "/echo");
      }
    }
  } finally {
    await Promise.all(entries.map(({ program }) => program?.stop()));
  }
  const rows = entries.map(({ subject, samples }) => {
    const ratio = (name: string | undefined): string => {
      const other = entries.find((entry) => entry.subject.name === name)?.samples;
      return figure(
        other && median(samples.map(({ perSecond }, round) => perSecond / (other[round]?.perSecond ?? 0))),
        2,
      );
    };
    const middle = (key: "perSecond" | "p99Ms" | "megabytes", digits = 0): string =>
      figure(median(samples.map((sample) => sample[key])), digits);
    const own = ratio(subject.yardstick);
    return [
      subject.name,
      middle("perSecond"),
      middle("p99Ms", 1),
      middle("megabytes"),
      own && `${own} of ${subject.yardstick}`,
      ratio("nginx"),
    ];
  });
  printTable(workload.title, ["server", "requests/s", "p99 ms", "MB", "ratio", "of nginx"], rows);
}
