// The mock port beside Prism, both serving GitHub's REST description.
import { existsSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { Client } from "@wirebin/contract/support/client";
import { freePort } from "@wirebin/contract/support/ports";
import { Program } from "@wirebin/contract/support/program";
import { PAIRS, ROOT, RUNTIMES } from "@wirebin/contract/targets";
import { figure, median, printTable } from "./report.ts";
import type { Rounds } from "./throughput.ts";
import { memoryOf } from "./usage.ts";
import { runWrk, type Workload } from "./wrk.ts";

const MODULES = "tests/peers/node_modules";
const CONTRACT = `${MODULES}/@octokit/openapi/generated/api.github.com.json`;
const PRISM = "Prism";
const MAX_START_MS = 300_000;
const WARM_UP_SECONDS = 3;
const CONNECTIONS = 8;
const ISSUE = JSON.stringify({ title: "184467", labels: ["bug"] });

const WORKLOADS: readonly (Workload & { path: string })[] = [
  { title: "GET a repository", path: "/repos/octocat/hello", connections: CONNECTIONS },
  {
    title: "POST an issue",
    path: "/repos/octocat/hello/issues",
    connections: CONNECTIONS,
    type: "application/json",
    body: ISSUE,
    idAt: ISSUE.indexOf("184467"),
  },
];

const SERVERS: readonly { name: string; command(port: number): string }[] = [
  {
    name: PRISM,
    command: (port) =>
      `${RUNTIMES.node} ${MODULES}/.bin/prism mock ${CONTRACT} --host 127.0.0.1 --port ${port} --verboseLevel silent`,
  },
  ...PAIRS.map(({ name, command }) => ({
    name,
    command: (port: number) => `${command} --log off --port 0 --contract ${CONTRACT} --mock-port ${port}`,
  })),
];

/** One server after another. Each round starts it anew, so `count` is also the number of starts. */
export async function mockPort(pattern: RegExp, rounds: Rounds): Promise<void> {
  if (!existsSync(ROOT + CONTRACT))
    throw new Error("mock: install Prism and GitHub's description first, with: npm run peers");
  const servers = SERVERS.filter(({ name }) => name === PRISM || pattern.test(name)).map((server) => ({
    ...server,
    samples: [] as number[][],
  }));
  for (let round = 0; round < rounds.count; round++)
    for (const { command, samples } of servers) samples.push(await measure(command, rounds));
  const medians = servers.map(({ samples }) =>
    (samples[0] ?? []).map((_value, column) => median(samples.map((sample) => sample[column] as number))),
  );
  const rows = servers.map(({ name }, index) => [
    name,
    ...(medians[index] ?? []).map(
      (value, column) => `${figure(value)} (${figure(value / Number(medians[0]?.[column]), 2)})`,
    ),
  ]);
  printTable(
    "GitHub's description on the mock port, and in brackets as a multiple of Prism",
    ["server", "to first reply, ms", ...WORKLOADS.map(({ title }) => `${title}, requests/s`), "MB"],
    rows,
  );
}

/** The time to the first reply, the rate for each workload, and the memory after them. */
async function measure(command: (port: number) => string, { seconds, folder }: Rounds): Promise<number[]> {
  const port = await freePort();
  const client = new Client(`http://127.0.0.1:${port}`);
  const startedAt = performance.now();
  const program = new Program(`taskset -c 0 ${command(port)}`);
  try {
    while ((await client.send(String(WORKLOADS[0]?.path))).status !== 200) {
      if (program.child.exitCode !== null || performance.now() - startedAt > MAX_START_MS)
        throw new Error(`${command(port)} did not start: ${program.stderr}`);
      await sleep(10);
    }
    const figures = [performance.now() - startedAt];
    for (const workload of WORKLOADS) {
      await runWrk(client.url + workload.path, workload, WARM_UP_SECONDS, folder);
      figures.push((await runWrk(client.url + workload.path, workload, seconds, folder)).perSecond);
    }
    return [...figures, memoryOf(program)];
  } finally {
    await program.stop();
  }
}
