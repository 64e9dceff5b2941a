import { expect } from "vitest";
import type { Launcher } from "./suite.ts";

export interface ProbeResult {
  id: string;
  outcome: string;
  summary: string;
  value?: number;
  received?: unknown;
  hint?: string;
}

export interface ProbeRun {
  backend: Record<string, unknown>;
  /** By id. */
  results: Record<string, ProbeResult>;
  /** The ids with one of these outcomes. */
  ids(...outcomes: string[]): string[];
  stdout: string;
}

/** Runs `wirebin probe --json`, which has to succeed. */
export async function probe(
  run: Launcher["run"],
  url: string,
  flags: readonly string[] = [],
  env: NodeJS.ProcessEnv = {},
): Promise<ProbeRun> {
  const { code, stdout, stderr } = await run(["probe", url, "--json", ...flags], env);
  expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
  const { backend, results }: { backend: ProbeRun["backend"]; results: ProbeResult[] } = JSON.parse(stdout);
  return {
    backend,
    results: Object.fromEntries(results.map((result) => [result.id, result])),
    ids: (...outcomes) => results.filter(({ outcome }) => outcomes.includes(outcome)).map(({ id }) => id),
    stdout,
  };
}
