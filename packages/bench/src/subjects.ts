import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Client } from "@wirebin/contract/support/client";
import { freePort } from "@wirebin/contract/support/ports";
import { Program } from "@wirebin/contract/support/program";
import { BUNDLES, ROOT, RUNTIMES } from "@wirebin/contract/targets";

/** A server to measure. */
export interface Subject {
  readonly name: string;
  /** The subject that it is compared with. */
  readonly yardstick?: string;
  /** The workloads that it takes part in; all by default. */
  readonly only?: readonly string[];
  /** Where it echoes. */
  readonly echoPath?: string;
  /** Either it is started for the run, or it is a peer that is running already. */
  readonly command?: (port: number) => string;
  readonly url?: string;
}

const ECHOES = ["post", "get", "text", "binary"];

/** Our apps, each after its runtime's bare handler. */
export function ownSubjects(): Subject[] {
  return BUNDLES.flatMap(({ name, command }) => [
    {
      name: `bare ${name}`,
      only: ECHOES,
      command: () => `${RUNTIMES[name]} packages/bench/bare/${name}.mjs`,
    },
    { name, yardstick: `bare ${name}`, command: () => `${command} --log off` },
    { name: `${name}, logging`, yardstick: name, only: ["post"], command: () => `${command} >/dev/null` },
  ]);
}

/** Shows how much of the Bun app's distance from its yardstick is the runtime's. */
export const BUN_WITH_PEER: Subject = {
  name: "bare bun, asking for the peer",
  yardstick: "bare bun",
  only: ["post"],
  command: () => `${RUNTIMES.bun} packages/bench/bare/bun-peer.mjs`,
};

/** The binaries that have been compiled. */
export function binaries(): Subject[] {
  const all = BUNDLES.map(({ name }) => ({ name, path: `apps/${name}/dist/wirebin` }));
  return all
    .filter(({ path }) => existsSync(ROOT + path))
    .map(({ name, path }) => ({
      name: `${name} binary`,
      yardstick: `bare ${name}`,
      command: () => `${path} --log off`,
    }));
}

/** nginx with a fixed reply, as the ceiling, and httpbin. */
export function debianSubjects(folder: string): Subject[] {
  const nginx = (port: number): string => {
    const server = `server { listen 127.0.0.1:${port}; keepalive_requests 100000000; return 200 '{"ok":true}'; }`;
    writeFileSync(
      join(folder, "nginx.conf"),
      `daemon off; master_process off; pid nginx.pid; events {} http { access_log off; ${server} }`,
    );
    return `nginx -p ${folder} -c nginx.conf -e stderr`;
  };
  const httpbin = (port: number): string => `/usr/bin/gunicorn -b 127.0.0.1:${port} --threads 4 httpbin:app`;
  return [
    { name: "nginx", only: ["post", "get"], command: nginx },
    { name: "httpbin", only: ECHOES, echoPath: "/anything", command: httpbin },
  ];
}

export interface Started {
  readonly client: Client;
  readonly program: Program | undefined;
  /** From the spawn to the first reply. */
  readonly startMs: number;
}

/** Starts a subject on core 0, and waits for its first reply. */
export async function startSubject(
  { name, command, url }: Subject,
  flags: readonly string[] = [],
): Promise<Started> {
  if (!command) return { client: new Client(url), program: undefined, startMs: Number.NaN };
  const port = await freePort();
  const client = new Client(`http://127.0.0.1:${port}`);
  const started = performance.now();
  const program = new Program(`taskset -c 0 ${command(port)}`, flags, { PORT: String(port) });
  while ((await client.send("/echo")).status === 0) {
    if (program.child.exitCode !== null || performance.now() - started > 20_000) {
      await program.stop();
      throw new Error(`${name} did not start: ${program.stderr}`);
    }
    await sleep(1);
  }
  return { client, program, startMs: performance.now() - started };
}

/** The resident memory of a process and its children in MB: now, or at its peak. */
export function memoryOf(program: Program | undefined, field: "VmRSS" | "VmHWM" = "VmRSS"): number {
  const pid = program?.child.pid;
  if (pid === undefined) return Number.NaN;
  const children = readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").split(" ").filter(Boolean);
  const kilobytes = [pid, ...children].map((each) =>
    Number(new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync(`/proc/${each}/status`, "utf8"))?.[1]),
  );
  return (kilobytes.reduce((sum, each) => sum + each, 0) * 1024) / 1e6;
}
