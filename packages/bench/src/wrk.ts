import { execFile } from "node:child_process";
import { randomBytes } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

export interface Workload {
  readonly title: string;
  /** The subject's echo by default. */
  readonly path?: string;
  /** The contract that the server is started with. */
  readonly contract?: object;
  readonly connections: number;
  readonly type?: string;
  readonly body?: string | Uint8Array;
  /** Where each request's six-digit id overwrites the body; at its start by default. */
  readonly idAt?: number;
}

const MIB = 2 ** 20;
const SCRIPT = fileURLToPath(new URL("requests.lua", import.meta.url));
/** How many different requests wrk cycles through. Large ones are fewer, to bound its memory. */
const MAX_VARIANTS = 4096;
const MAX_VARIANT_BYTES = 16 * MIB;

const order = {
  id: 184_467,
  event: "order.created",
  paid: true,
  total: 41.5,
  items: [
    { sku: "tea-01", count: 2 },
    { sku: "cup-07", count: 1 },
  ],
  note: "",
};
order.note = "n".repeat(256 - JSON.stringify(order).length);

export const WORKLOADS = {
  post: {
    title: "POST /echo, 256 bytes of JSON",
    connections: 64,
    type: "application/json",
    body: JSON.stringify(order),
    idAt: '{"id":'.length,
  },
  get: { title: "GET /echo", connections: 64 },
  text: {
    title: "1 MiB of text",
    connections: 8,
    type: "text/plain",
    body: "".padEnd(MIB, "What arrived, and was it right?\n"),
  },
  binary: {
    title: "1 MiB of binary",
    connections: 8,
    type: "application/octet-stream",
    body: randomBytes(MIB),
  },
  bytes: { title: "/bytes at 1 MiB", connections: 8, path: `/bytes/${MIB}` },
} satisfies Record<string, Workload>;

export interface Sample {
  readonly requests: number;
  readonly perSecond: number;
  readonly p99Ms: number;
}

/** Sends at least so many small echoes to a server. */
export async function sendEchoes(url: string, requests: number, folder: string): Promise<void> {
  for (let sent = 0, round = 0; sent < requests && round < 300; round++)
    sent += (await runWrk(`${url}/echo`, WORKLOADS.post, 2, folder)).requests;
}

/** Runs wrk on core 1. Throws if any request failed, since a fast error is no result. */
export async function runWrk(
  url: string,
  { connections, type, body = "", idAt = 0 }: Workload,
  seconds: number,
  folder: string,
): Promise<Sample> {
  const bodyFile = join(folder, "body");
  writeFileSync(bodyFile, body);
  const variants = Math.min(MAX_VARIANTS, Math.floor(MAX_VARIANT_BYTES / body.length));
  const headers = [
    "User-Agent: wrk",
    "Accept: */*",
    type ? `Content-Type: ${type}` : "Cache-Control: no-cache",
  ];
  const flags = [
    "-t1",
    `-c${connections}`,
    `-d${seconds}s`,
    "--timeout",
    "30s",
    "-s",
    SCRIPT,
    ...headers.flatMap((line) => ["-H", line]),
  ];
  const scriptArguments = [bodyFile, String(idAt), String(variants)];
  const { stdout } = await promisify(execFile)("taskset", [
    "-c",
    "1",
    "wrk",
    ...flags,
    url,
    "--",
    ...scriptArguments,
  ]);
  const [requests = 0, microseconds = 0, p99 = 0, errors] = (/RESULT (.*)/.exec(stdout)?.[1] ?? "")
    .split(" ")
    .map(Number);
  if (errors !== 0 || requests === 0) throw new Error(`Requests to ${url} failed:\n${stdout}`);
  return { requests, perSecond: (requests * 1e6) / microseconds, p99Ms: p99 / 1000 };
}
