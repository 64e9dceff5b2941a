// What a server uses of the machine, from Linux's /proc.
import { readFileSync } from "node:fs";
import type { Program } from "@wirebin/contract/support/program";

/** /proc counts CPU time in hundredths of a second. */
const MICROSECONDS_PER_TICK = 10_000;

/** Adds up a figure from one file in /proc over a process and its children. NaN without a process. */
function total(program: Program | undefined, file: string, read: (text: string) => number): number {
  const pid = program?.child.pid;
  if (pid === undefined) return Number.NaN;
  const children = readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").split(" ").filter(Boolean);
  return [pid, ...children]
    .map((each) => read(readFileSync(`/proc/${each}/${file}`, "utf8")))
    .reduce((sum, each) => sum + each);
}

/** The resident memory in MB: now, or at its peak. */
export function memoryOf(program: Program | undefined, field: "VmRSS" | "VmHWM" = "VmRSS"): number {
  const kilobytes = total(program, "status", (text) =>
    Number(new RegExp(`${field}:\\s*(\\d+)`).exec(text)?.[1]),
  );
  return (kilobytes * 1024) / 1e6;
}

/** The CPU time so far in microseconds, on all threads, the kernel's share included. */
export function cpuTimeOf(program: Program | undefined): number {
  const ticks = total(program, "stat", (text) => {
    // The name, in brackets, may hold spaces. The 12th and 13th fields after it are utime and stime.
    const fields = text.slice(text.lastIndexOf(")") + 2).split(" ");
    return Number(fields[11]) + Number(fields[12]);
  });
  return ticks * MICROSECONDS_PER_TICK;
}
