// No request under 1 MB on the wire may hold up /health for half a second. These cases send the costliest
// bodies of each format as they are, and compressed in ever smaller sizes until the budget of work admits one.
// A wait is measured in the server's CPU time, which is what it lasts on a core that has nothing else to do.
import { setTimeout as sleep } from "node:timers/promises";
import { brotliCompressSync, constants, deflateSync, gzipSync, zstdCompressSync } from "node:zlib";
import type { Sent } from "@wirebin/contract/support/client";
import { type Case, type Outcome, type Running, TOKEN } from "./case.ts";
import { COSTLY_BODIES, type CostlyBody } from "./costly-bodies.ts";
import { figure } from "./report.ts";
import { cpuTimeOf } from "./usage.ts";

const MAX_WAIT_MS = 500;
const MAX_SENT = 1_000_000;
const INFLATED_SIZES = [54, 16, 13, 10, 8, 6.5, 5, 4, 3, 2, 1.3].map((megabytes) => megabytes * 1e6);
/** The token is redacted from the log and from captures, and a wrong signature sets off its diagnosis. */
const HEADERS = {
  "X-Wirebin-Token": TOKEN,
  "X-Hub-Signature-256": `sha256=${"0".repeat(64)}`,
  "X-Twilio-Signature": `${"A".repeat(27)}=`,
};
const FLAGS = ["--token", TOKEN, "--contract", "packages/bench/fixtures/costly.yaml"];

/** Sends requests to one server, and keeps the longest wait for /health that any of them caused. */
class Trial {
  private readonly server: Running;
  private longest = { ms: 0, name: "" };
  private readonly faults: string[] = [];

  constructor(server: Running) {
    this.server = server;
  }

  /** Says whether the budget admitted the body. */
  async send(name: string, target: string, sent: Sent): Promise<boolean> {
    const { client, program } = this.server;
    let isAnswered = false;
    const probing = (async () => {
      let ms = 0;
      for (; !isAnswered; await sleep(5)) {
        const before = cpuTimeOf(program);
        await client.send("/health");
        ms = Math.max(ms, (cpuTimeOf(program) - before) / 1000);
      }
      return ms;
    })();
    const { status, bytes } = await client.send(target, {
      ...sent,
      headers: { ...HEADERS, ...sent.headers },
    });
    isAnswered = true;
    const ms = await probing;
    if (ms > this.longest.ms) this.longest = { ms, name };
    if (ms >= MAX_WAIT_MS) this.faults.push(`${name}: ${figure(ms)} ms`);
    if (status === 0 || status === 401 || status === 404 || status >= 500)
      this.faults.push(`${name}: status ${status}`);
    return !Buffer.from(bytes).includes("inflated_too_large");
  }

  /** Sends a body as it is to each target, and then compressed. `judge` tells whether the budget admits it. */
  async sendInAllSizes(body: CostlyBody, judge: string, ...others: string[]): Promise<void> {
    const { name, type } = body;
    for (const target of [judge, ...others])
      await this.send(name, target, { type, body: body.make(MAX_SENT - 10_000) });
    for (const size of INFLATED_SIZES) {
      const sent = { type, body: gzipped(body, size), headers: { "Content-Encoding": "gzip" } };
      if (sent.body.length >= MAX_SENT) continue;
      const label = `${name}, ${size / 1e6} MB`;
      if (!(await this.send(label, judge, sent))) continue;
      for (const target of others) await this.send(label, target, sent);
      return;
    }
  }

  /** The path of a new bin. */
  async bin(settings: object): Promise<string> {
    const sent = { type: "application/json", body: JSON.stringify(settings), headers: HEADERS };
    return `/b/${(await this.server.client.send("/bins", sent)).json.id}`;
  }

  outcome(): Outcome {
    const { faults, longest } = this;
    return faults.length > 0
      ? [faults.join("; "), false]
      : [`${figure(longest.ms)} ms (${longest.name})`, true];
  }
}

const compressed = new Map<string, Buffer>();

/** Made once for all servers. */
function gzipped({ name, make }: CostlyBody, size: number): Buffer {
  const key = `${name} ${size}`;
  const bytes = compressed.get(key) ?? gzipSync(make(size), { level: 1 });
  compressed.set(key, bytes);
  return bytes;
}

/** Bodies whose cost is in the inflating itself, and heads whose cost is in their many parts. */
function otherRequests(): [name: string, target: string, sent: Sent][] {
  const zeros = Buffer.alloc(128 * 2 ** 20);
  const repeated = (piece: Uint8Array, size: number): Buffer =>
    Buffer.concat(Array(Math.floor(size / piece.length)).fill(piece));
  const encoded: [string, Uint8Array][] = [
    ["br", brotliCompressSync(zeros, { params: { [constants.BROTLI_PARAM_QUALITY]: 2 } })],
    ["deflate", deflateSync(zeros)],
    ["zstd", zstdCompressSync(zeros)],
    ["zstd, gzip", gzipSync(repeated(zstdCompressSync("a"), 99_000))],
    ["gzip, gzip", gzipSync(repeated(gzipSync("a"), 2e6))],
    ["gzip, gzip, gzip", gzipSync(gzipSync(repeated(gzipSync(""), 60e6)))],
  ];
  return [
    ...encoded.map(([name, body]): [string, string, Sent] => [
      name,
      "/echo",
      { body, headers: { "Content-Encoding": name } },
    ]),
    ["a long query", `/echo?${"%ff&".repeat(3500)}`, {}],
    ["many cookies", "/echo", { headers: { Cookie: "\xff;".repeat(7000) } }],
  ];
}

export const costly: Case = {
  title: "the longest wait for `/health`: costly bodies to echo, indent, redact and log",
  flags: [...FLAGS, "--pretty", "--log-echo"],
  command: (usual) => `${usual} >/dev/null`,
  async run(server) {
    const trial = new Trial(server);
    for (const body of COSTLY_BODIES.filter(({ type }) => /json|form|text/.test(type)))
      await trial.sendInAllSizes(body, "/echo", "/post");
    for (const request of otherRequests()) await trial.send(...request);
    return trial.outcome();
  },
};

export const costlyChecks: Case = {
  title: "likewise: each format to `/check`",
  flags: [...FLAGS, "--log", "off"],
  async run(server) {
    const trial = new Trial(server);
    for (const body of COSTLY_BODIES) await trial.sendInAllSizes(body, "/check/order");
    return trial.outcome();
  },
};

export const costlySignatures: Case = {
  title: "likewise: captures whose signature is wrong",
  flags: [...FLAGS, "--log", "off"],
  async run(server) {
    const trial = new Trial(server);
    const github = await trial.bin({ verify: { scheme: "github", secret: "s" }, answer_challenges: true });
    const twilio = await trial.bin({ verify: { scheme: "twilio", secret: "s" } });
    for (const body of COSTLY_BODIES) {
      const { name, type, make } = body;
      if (type.includes("urlencoded")) await trial.sendInAllSizes(body, "/echo", twilio);
      if (!type.includes("json")) continue;
      await trial.sendInAllSizes(body, "/echo", github);
      // The largest JSON that the diagnosis writes anew in each of its forms.
      await trial.send(`${name}, 256 KiB`, github, { type, body: make(260_000) });
    }
    return trial.outcome();
  },
};
