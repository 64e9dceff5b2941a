import { Agent, request as httpRequest } from "node:http";
import { text as readText } from "node:stream/consumers";
import { Program } from "../../support/program.ts";
import { fields, list } from "../json.ts";
import type { Request } from "./request.ts";

export interface Issue {
  readonly in: string;
  readonly path: string;
  readonly message: string;
}

/** What the server said of a request. */
export interface Reply {
  /** 0 if there was no reply. */
  readonly status: number;
  readonly issues: readonly Issue[];
  /** The operation that accepted it. */
  readonly operation?: string;
  /** The server's error, or why there was no reply. */
  readonly error: string;
}

/** What the mock port answered. */
export interface MockReply {
  /** 0 if there was no reply. */
  readonly status: number;
  readonly type: string;
  /** The body, or why there was no reply. */
  readonly text: string;
  readonly warning: string | undefined;
}

const START_SECONDS = 120;
const REPLY_SECONDS = 10;

/** The work's result, or undefined after so many seconds. It counts ticks, so a long pause of our own counts as one. */
async function within<T>(seconds: number, work: Promise<T>): Promise<T | undefined> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<undefined>((resolve) => {
    let ticks = 0;
    timer = setInterval(() => ++ticks >= seconds && resolve(undefined), 1000);
  });
  return Promise.race([work, late]).finally(() => clearInterval(timer));
}

/** A wirebin on loopback that serves one contract. */
export class CheckServer {
  private readonly program: Program;
  private readonly port: number;
  private readonly mockPort: number;
  private readonly agent = new Agent({ keepAlive: true });

  private constructor(program: Program, port: number, mockPort: number) {
    this.mockPort = mockPort;
    this.program = program;
    this.port = port;
  }

  /** The server, or what it printed if it does not start. */
  static async start(command: string, contract: string): Promise<CheckServer | string> {
    const program = new Program(command, [
      "--contract",
      contract,
      "--host",
      "127.0.0.1",
      "--port",
      "0",
      "--mock-port",
      "0",
      "--log",
      "off",
    ]);
    const listening = new Promise<number[]>((resolve) => {
      program.child.stderr.on("data", () => {
        const ports = [...program.stderr.matchAll(/listening on http:\/\/127\.0\.0\.1:(\d+)\n/g)];
        if (ports.length === 2) resolve(ports.map(([, port]) => Number(port)));
      });
    });
    const outcome = await within(START_SECONDS, Promise.race([listening, program.exited]));
    if (Array.isArray(outcome)) return new CheckServer(program, Number(outcome[0]), Number(outcome[1]));
    await program.stop();
    if (outcome === undefined) return `not listening after ${START_SECONDS} s`;
    return program.stderr.trim() || `exit code ${outcome}`;
  }

  async send(request: Request): Promise<Reply> {
    const { status, text } = await this.exchange(this.port, {
      ...request,
      target: `/check${request.target}`,
    });
    return toReply(status, text);
  }

  mock(request: Request): Promise<MockReply> {
    return this.exchange(this.mockPort, request);
  }

  async stop(): Promise<void> {
    this.agent.destroy();
    await this.program.stop();
  }

  private async exchange(port: number, { method, target, headers, body }: Request): Promise<MockReply> {
    const none = (text: string): MockReply => ({ status: 0, type: "", text, warning: undefined });
    const framing = body && { "content-type": body.type, "content-length": Buffer.byteLength(body.text) };
    const options = { host: "127.0.0.1", port, agent: this.agent, method, path: target };
    const reply = new Promise<MockReply>((resolve, reject) => {
      httpRequest({ ...options, headers: { ...headers, ...framing } }, (response) => {
        const { "content-type": type = "", "x-wirebin-warning": warning } = response.headers;
        readText(response).then(
          (text) => resolve({ status: response.statusCode ?? 0, type, text, warning: warning?.toString() }),
          reject,
        );
      })
        .on("error", reject)
        .end(body?.text);
    }).catch((error: Error) => none(`no reply: ${error.message}`));
    return (await within(REPLY_SECONDS, reply)) ?? none(`no reply in ${REPLY_SECONDS} s`);
  }
}

function toReply(status: number, text: string): Reply {
  const { issues, checked, error = "" } = fields(text.startsWith("{") ? JSON.parse(text) : { error: text });
  return {
    status,
    issues: list(issues) as Issue[],
    operation: fields(checked).operation as string | undefined,
    error: String(error),
  };
}
