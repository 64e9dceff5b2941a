import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import type { Sent } from "@wirebin/contract/support/client";
import { gauge, sendUntilClosed } from "@wirebin/contract/support/load";
import { until } from "@wirebin/contract/support/program";
import type { Case } from "./case.ts";
import { costly, costlyChecks, costlySignatures } from "./costly.ts";
import { million } from "./leaks.ts";
import { figure } from "./report.ts";
import { memoryOf } from "./usage.ts";
import { sendEchoes } from "./wrk.ts";

const MIB = 2 ** 20;
const QUIET = ["--log", "off", "--metrics"];
const times = <T>(count: number, make: (index: number) => Promise<T>): Promise<T[]> =>
  Promise.all(Array.from({ length: count }, (_item, index) => make(index)));

async function timed<T>(work: Promise<T>): Promise<[T, number]> {
  const started = performance.now();
  return [await work, performance.now() - started];
}

const delays: Case = {
  title: "10,000 × `/delay/5000` at once",
  flags: [...QUIET, "--read-timeout", "60"],
  async run({ client }) {
    const connections = [];
    while (connections.length < 10_000) {
      const batch = Array.from({ length: 100 }, () => client.connect());
      await Promise.all(batch.map((each) => each.opened()));
      connections.push(...batch);
    }
    const answers = Promise.all(
      connections.map((each) => each.write(client.head("GET", "/delay/5000")).answer()),
    );
    await until(
      async () => (await gauge(client, "wirebin_requests_in_flight")) > 10_000,
      "all to be in flight",
    );
    let slowest = 0;
    for (let probe = 0; probe < 10; probe++)
      slowest = Math.max(slowest, (await timed(sleep(100).then(() => client.send("/health"))))[1] - 100);
    const good = (await answers).filter(({ status }) => status === 200).length;
    for (const each of connections) each.close();
    return [
      `${figure(good)} succeed; /health within ${figure(slowest)} ms`,
      good === 10_000 && slowest < 500,
    ];
  },
};

const shutdown: Case = {
  title: "SIGTERM under 200 busy connections",
  flags: [],
  async run({ client, program }) {
    const clients = times(200, (index) => sendUntilClosed(client, `/delay/${20 + (index % 50)}`));
    await sleep(2000);
    program.child.kill("SIGTERM");
    const [counts, code] = [await clients, await program.exited];
    const cut = counts.filter(({ isCut }) => isCut).length;
    const lost =
      program.stdout.split("/delay/").length - 1 - counts.reduce((sum, { answered }) => sum + answered, 0);
    return [
      `${lost} replies lost; ${cut} connections cut`,
      lost === 0 && code === 0,
      cut > 0 ? "cut_at_stop" : undefined,
    ];
  },
};

const stalls: Case = {
  title: "200 stalled heads and 200 bodies, `--read-timeout 2`",
  flags: [...QUIET, "--read-timeout", "2"],
  async run({ client }) {
    const heads = Array.from({ length: 200 }, () => client.connect().write("GET /echo HTTP/1.1\r\nX-"));
    const closing = timed(
      Promise.race([
        Promise.all(heads.map(({ closed }) => closed)),
        sleep(40_000, undefined, { ref: false }),
      ]),
    );
    const [bodies, bodyMs] = await timed(
      times(200, () => client.raw(`${client.head("POST", "/echo", { "Content-Length": "9" })}a`)),
    );
    const [closed, headMs] = await closing;
    for (const each of heads) each.close();
    const result = `bodies ${figure(bodyMs / 1000, 1)} s; heads ${closed ? `${figure(headMs / 1000, 1)} s` : "never"}`;
    return [result, bodies.every(({ status }) => status === 408), closed ? undefined : "stalled_head"];
  },
};

const vanishing: Case = {
  title: "96,000 clients vanish mid-upload, mid-stream or mid-delay",
  flags: QUIET,
  async run({ client, program }) {
    const upload = client.head("POST", "/echo", { "Content-Length": "200000" }) + "a".repeat(100_000);
    const requests = [upload, client.head("GET", "/sse?duration=30"), client.head("GET", "/delay/30000")];
    const memory: number[] = [];
    // Bun's heap takes some 36,000 such clients to level off, so each half has to be longer than that.
    for (let round = 0; round < 320; round++) {
      const connections = await times(300, async (index) =>
        client.connect().write(requests[index % 3] as string),
      );
      await Promise.all(connections.map((each) => each.opened()));
      await client.send("/delay/50");
      for (const each of connections) each.close();
      memory.push(memoryOf(program));
    }
    await sleep(1000);
    const left =
      (await gauge(client, "wirebin_requests_in_flight")) -
      1 +
      (await gauge(client, "wirebin_buffered_bytes"));
    const half = memory.length / 2;
    const [early, late] = [Math.max(...memory.slice(0, half)), Math.max(...memory.slice(half))];
    return [
      `${left} left in flight; peak ${figure(early)} MB, then ${figure(late)} MB`,
      left === 0 && late < early * 1.3,
    ];
  },
};

const slowReaders: Case = {
  title: "50 clients do not read a 1 GiB reply",
  flags: [...QUIET, "--max-bytes", "1GiB"],
  async run({ client, program }) {
    const before = memoryOf(program);
    const readers = Array.from({ length: 50 }, () =>
      client.connect().write(client.head("GET", `/bytes/${1024 * MIB}`)),
    );
    for (const { socket } of readers) socket.pause();
    await sleep(4000);
    const grown = memoryOf(program) - before;
    for (const each of readers) each.close();
    return [`+${figure(grown)} MB`, grown < 150];
  },
};

const uploads: Case = {
  title: "100 × 60 MiB echoes at once",
  flags: QUIET,
  async run({ client, program }) {
    const body = Buffer.alloc(60 * MIB, "a");
    const head = client.head("POST", "/echo", { "Content-Length": String(body.length) });
    const statuses = await times(100, async () => {
      const connection = client.connect().write(head).write(body);
      const { status, headers } = await connection.answer();
      connection.close();
      return status === 503 && !headers["retry-after"] ? 0 : status;
    });
    const [good, refused] = [200, 503].map((code) => statuses.filter((status) => status === code).length) as [
      number,
      number,
    ];
    const peak = memoryOf(program, "VmHWM");
    return [
      `${good} × 200, ${refused} × 503; peak ${figure(peak)} MB`,
      good >= 4 && good + refused === 100 && peak < 6 * 256 * 1.05,
    ];
  },
};

const hostile: Case = {
  title: "a 1 GiB bomb; JSON 100,000 deep; 100,000 fields",
  flags: QUIET,
  async run({ client }) {
    const bomb = gzipSync(Buffer.alloc(1024 * MIB));
    const bodies: Sent[] = [
      { type: "application/json", body: bomb, headers: { "Content-Encoding": "gzip" } },
      { type: "application/json", body: "[".repeat(100_000) + "]".repeat(100_000) },
      { type: "application/x-www-form-urlencoded", body: "a=1&".repeat(100_000) },
    ];
    const results = [];
    for (const sent of bodies) results.push(await timed(client.send("/echo", sent)));
    return [
      results.map(([, ms]) => `${figure(ms)} ms`).join("; "),
      results.every(([{ json }, ms]) => json.warnings.length === 1 && ms < 2000),
    ];
  },
};

const unreadLog = (title: string, action: "pause" | "destroy"): Case => ({
  title,
  flags: [],
  async run(server) {
    server.program.child.stdout[action]();
    await sendEchoes(server.client.url, 100_000, server.folder);
    const early = memoryOf(server.program);
    await sendEchoes(server.client.url, 100_000, server.folder);
    const late = memoryOf(server.program);
    server.program.child.stdout.destroy();
    return [`${figure(early)} MB, then ${figure(late)} MB`, late < early * 1.2];
  },
});

export const CASES: Readonly<Record<string, Case>> = {
  delays,
  shutdown,
  stalls,
  vanishing,
  readers: slowReaders,
  uploads,
  hostile,
  costly,
  checks: costlyChecks,
  signatures: costlySignatures,
  blocked: unreadLog("stdout blocked: after 100,000 and 200,000 requests", "pause"),
  closed: unreadLog("stdout closed: likewise", "destroy"),
  million,
};
