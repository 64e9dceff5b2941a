// Tells a leak from a plateau. A runtime grows its heap in steps of tens of megabytes, at moments of its own
// choosing, so the resident set alone can't: the heap is measured too, after a full collection.
import { until } from "@wirebin/contract/support/program";
import type { Case, Outcome, Running } from "./case.ts";
import { figure } from "./report.ts";
import { memoryOf } from "./usage.ts";
import { sendEchoes } from "./wrk.ts";

const ROUNDS = 10;
const ECHOES_PER_ROUND = 100_000;
/** The first rounds fill caches and compile code. */
const WARM_UP_ROUNDS = 2;
/** What the live heap may gain in a typical round: 4 bytes for each echo. */
const MAX_HEAP_MB_PER_ROUND = 0.4;
/** The same for the resident set, which also has what leaks outside the heap. */
const MAX_RESIDENT_MB_PER_ROUND = 3;
/** What the live heap may gain in all. A list that leaks takes its room in a few large steps. */
const MAX_HEAP_MB = 4;

/** The megabytes in use after one round. */
export interface Memory {
  readonly heap: number;
  readonly resident: number;
}

/** A leak adds to most rounds, and a step of the runtime's to one or two, which the median leaves out. */
function typicalGain(sizes: readonly number[]): number {
  const gains = sizes.slice(1).map((size, index) => size - (sizes[index] as number));
  return gains.sort((a, b) => a - b)[Math.floor(gains.length / 2)] as number;
}

/** Judges the memory after each round. */
export function levelsOff(rounds: readonly Memory[]): Outcome {
  const warm = rounds.slice(WARM_UP_ROUNDS - 1);
  const [heaps, residents] = [warm.map(({ heap }) => heap), warm.map(({ resident }) => resident)];
  const span = (sizes: number[], digits: number): string =>
    `${figure(sizes[0] as number, digits)} to ${figure(sizes.at(-1) as number, digits)} MB`;
  return [
    `heap ${span(heaps, 1)}; resident ${span(residents, 0)}`,
    typicalGain(heaps) < MAX_HEAP_MB_PER_ROUND &&
      Math.min(...heaps.slice(-2)) - Math.min(...heaps.slice(0, 2)) < MAX_HEAP_MB &&
      typicalGain(residents) < MAX_RESIDENT_MB_PER_ROUND,
  ];
}

async function measure({ program }: Running): Promise<Memory> {
  const resident = memoryOf(program);
  const known = program.stderr.length;
  program.child.kill("SIGUSR2");
  const bytes = await until(
    () => /live heap: (\d+)\n/.exec(program.stderr.slice(known))?.[1],
    "the heap's size",
  );
  return { heap: Number(bytes) / 1e6, resident };
}

export const million: Case = {
  title: "a million echoes: from 0.2 million to the end",
  flags: ["--log", "off"],
  command: (usual) =>
    usual
      .replace(
        /\S+\/wirebin\.mjs/,
        (bundle) => `--preload ./packages/bench/fixtures/report-heap.mjs ${bundle}`,
      )
      .replace(/(bin\/node) --preload/, "$1 --expose-gc --import")
      .replace("deno run", "deno run --v8-flags=--expose-gc"),
  async run(server) {
    const rounds: Memory[] = [];
    while (rounds.length < ROUNDS) {
      await sendEchoes(server.client.url, ECHOES_PER_ROUND, server.folder);
      rounds.push(await measure(server));
    }
    return levelsOff(rounds);
  },
};
