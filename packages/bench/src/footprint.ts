import { setTimeout as sleep } from "node:timers/promises";
import { figure, median, printTable } from "./report.ts";
import { type Subject, startSubject } from "./subjects.ts";
import { memoryOf } from "./usage.ts";

const STARTS = 11;
const SIZES_MIB = [1, 10, 60];

/** Measures the time from spawn to first reply, and the memory just after. */
export async function startUp(subjects: readonly Subject[]): Promise<void> {
  const entries = subjects.map((subject) => ({ subject, ms: [] as number[], megabytes: [] as number[] }));
  for (let round = 0; round < STARTS; round++) {
    for (const { subject, ms, megabytes } of entries) {
      const { program, startMs } = await startSubject(subject);
      await sleep(100);
      ms.push(startMs);
      megabytes.push(memoryOf(program));
      await program?.stop();
    }
  }
  const rows = entries.map((entry) => {
    const other = entries.find(({ subject }) => subject.name === entry.subject.yardstick);
    const cells = (["ms", "megabytes"] as const).flatMap((key) => [
      figure(median(entry[key])),
      figure(other && median(entry[key]) / median(other[key]), 2),
    ]);
    return [entry.subject.name, ...cells];
  });
  printTable("Start-up", ["server", "to first reply, ms", "times bare", "idle MB", "times bare"], rows);
}

/** Measures one echo of text at each size, in a fresh process each time. */
export async function growth(subjects: readonly Subject[]): Promise<void> {
  const rows: string[][] = [];
  for (const subject of subjects) {
    const row = [subject.name];
    for (const size of SIZES_MIB) {
      const samples: [ms: number, megabytes: number][] = [];
      for (let round = 0; round < 3; round++) {
        const { client, program } = await startSubject(subject);
        const [body, before, started] = [
          Buffer.alloc(size * 2 ** 20, "a"),
          memoryOf(program),
          performance.now(),
        ];
        const { status } = await client.send("/echo", { body });
        samples.push([performance.now() - started, memoryOf(program, "VmHWM") - before]);
        await program?.stop();
        if (status !== 200) throw new Error(`${subject.name} answered ${status} to ${size} MiB`);
      }
      const ms = median(samples.map(([each]) => each));
      const peak = median(samples.map(([, each]) => each));
      row.push(`${figure(ms)} ms, ${figure(peak)} MB (${figure((peak * 1e6) / (size * 2 ** 20), 1)} ×)`);
    }
    rows.push(row);
  }
  printTable(
    "One echo: time, and peak memory above idle (as a multiple of the body)",
    ["server", ...SIZES_MIB.map((size) => `${size} MiB`)],
    rows,
  );
}
