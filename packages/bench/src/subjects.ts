import { execSync } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Client } from "@wirebin/contract/support/client";
import { freePort } from "@wirebin/contract/support/ports";
import { Program } from "@wirebin/contract/support/program";
import { BUNDLES, onWireEngine, PAIRS, ROOT, RUNTIMES } from "@wirebin/contract/targets";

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

/** The workloads that any echo can take part in. */
export const ECHOES = ["post", "get", "text", "binary"] as const;
/** The two subjects that all others are compared with. */
export const NGINX = "nginx";
export const RUST = "Rust hyper";

/** A bundle with its wire port where the benchmark expects the server. */
function wirePort(name: string, command: string, yardstick: string): Subject {
  return {
    name,
    yardstick,
    only: ["post"],
    command: (port) => `${command} --log off --port 0 --wire-port ${port}`,
  };
}

/** For each runtime, its bare handler and then our app on both engines, without the log. */
export function quietSubjects(): Subject[] {
  return BUNDLES.flatMap((bundle) => [
    {
      name: `bare ${bundle.name}`,
      only: ECHOES,
      command: () => `${RUNTIMES[bundle.name]} packages/bench/bare/${bundle.name}.mjs`,
    },
    ...[bundle, onWireEngine(bundle)].map(({ name, command }) => ({
      name,
      yardstick: `bare ${bundle.name}`,
      command: () => `${command} --log off`,
    })),
  ]);
}

/** Each runtime and engine with the default log. */
export function loggingSubjects(): Subject[] {
  return PAIRS.map(({ name, command }) => ({
    name: `${name}, logging`,
    yardstick: name,
    only: ["post"],
    command: () => `${command} >/dev/null`,
  }));
}

/** Each runtime's wire port. */
export function wirePortSubjects(): Subject[] {
  return BUNDLES.map(({ name, command = "" }) => wirePort(`${name}, wire port`, command, `${name}-wire`));
}

/** The bundles of another checkout, given as NAME=FOLDER, each compared with its counterpart here. */
export function otherBuild(text: string): Subject[] {
  const [label, folder] = text.split(/=(.*)/);
  if (!label || !folder) throw new Error(`--build: expected NAME=FOLDER, got "${text}"`);
  return BUNDLES.flatMap(({ name }) => {
    // npm runs a script at the root, and keeps the folder where it was called in INIT_CWD.
    const bundle = resolve(process.env.INIT_CWD ?? "", folder, `apps/${name}/dist/wirebin.mjs`);
    if (!existsSync(bundle)) throw new Error(`--build: ${bundle} is missing; run "npm run build" there`);
    const command = `${RUNTIMES[name]} '${bundle.replaceAll("'", "'\\''")}'`;
    const native = { name, command };
    const hasWireEngine = execSync(`${command} --help`, { cwd: ROOT }).includes("--engine");
    return [
      ...(hasWireEngine ? [native, onWireEngine(native)] : [native]).map((pair) => ({
        name: `${pair.name} (${label})`,
        yardstick: pair.name,
        command: () => `${pair.command} --log off`,
      })),
      wirePort(`${name} (${label}), wire port`, command, `${name}, wire port`),
    ];
  });
}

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
    { name: NGINX, only: ["post", "get"], command: nginx },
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
