import {
  type Awaitable,
  type BodyReader,
  type Claim,
  type Clock,
  concatBytes,
  type Incoming,
  latin1Bytes,
  type Reply,
  TIMEOUTS_PER_REQUEST,
  utf8Bytes,
  valuesOf,
} from "@wirebin/core";
import { WireIncoming } from "./incoming.ts";
import { WireReader } from "./reader.ts";
import { listValues, type Report } from "./report.ts";

/** A TCP connection, as the server supplies it. */
export interface Duplex {
  readonly peer: string | undefined;
  read(timeoutMs: number): Promise<Uint8Array | "end" | "timeout">;
  /** Settles once the bytes are sent, or cannot be. */
  write(bytes: Uint8Array): Promise<void>;
  /** Also ends a read that is waiting. */
  close(): void;
}

export interface SessionOptions {
  /** Has the limits, and the budget that this port shares with the other. */
  readonly bodyReader: BodyReader;
  /** The longest silence between requests. */
  readonly idleTimeoutMs: number;
  readonly clock: Clock;
  handle(incoming: Incoming): Awaitable<Reply>;
}

/** The reply holds the body twice over, and has to fit in one string. */
const MAX_BODY = 96 * 1024 * 1024;

const REASONS: Readonly<Record<number, string>> = {
  200: "OK",
  400: "Bad Request",
  401: "Unauthorized",
  408: "Request Timeout",
  413: "Content Too Large",
  429: "Too Many Requests",
  431: "Request Header Fields Too Large",
  503: "Service Unavailable",
};

/** Answers the requests of one connection, in order. It reads on only once a reply has been sent. */
export class WireSession {
  private readonly duplex: Duplex;
  private readonly id: number;
  private readonly options: SessionOptions;
  private readonly reader: WireReader;
  private readonly claim: Claim = { claimed: 0 };
  private isStopping = false;
  private isAnswering = false;

  constructor(duplex: Duplex, id: number, options: SessionOptions) {
    this.duplex = duplex;
    this.id = id;
    this.options = options;
    this.reader = new WireReader(Math.min(options.bodyReader.limits.maxBodyBytes, MAX_BODY));
  }

  async run(): Promise<void> {
    const { duplex, id, reader, options } = this;
    try {
      for (let request = 1, goesOn = true; goesOn; request++) {
        const report = await this.read();
        if (!report) return;
        this.isAnswering = true;
        const reply = await options.handle(
          new WireIncoming(report, { peer: duplex.peer, id, request, proxy: reader.proxy }),
        );
        goesOn = keepsAlive(report) && !this.isStopping;
        await duplex.write(serialize(reply, goesOn, options.clock.now()));
        this.isAnswering = false;
        options.bodyReader.budget.release(this.claim);
      }
    } finally {
      options.bodyReader.budget.release(this.claim);
      duplex.close();
    }
  }

  /** Closes the connection now if it is idle, and else after the current request. */
  stop(): void {
    this.isStopping = true;
    if (this.reader.isIdle && !this.isAnswering) this.duplex.close();
  }

  /** Undefined if the connection ends between requests. */
  private async read(): Promise<Report | undefined> {
    const { duplex, reader } = this;
    const { clock, bodyReader, idleTimeoutMs } = this.options;
    const { readTimeoutMs } = bodyReader.limits;
    let deadline: number | undefined;
    for (;;) {
      const next = reader.next();
      if (next === "continue") await duplex.write(latin1Bytes("HTTP/1.1 100 Continue\r\n\r\n"));
      else if (next) return next;
      else if (reader.isIdle) {
        const bytes = this.isStopping ? "end" : await duplex.read(idleTimeoutMs);
        if (typeof bytes === "string") return undefined;
        reader.push(bytes);
      } else {
        deadline ??= clock.now() + readTimeoutMs * TIMEOUTS_PER_REQUEST;
        const bytes = clock.now() < deadline ? await duplex.read(readTimeoutMs) : "timeout";
        const state = /^\d/.test(reader.awaited) ? `after ${reader.awaited}` : `before ${reader.awaited}`;
        if (bytes === "timeout") return reader.refuse(408, `The request stalled ${state} (--read-timeout)`);
        if (bytes === "end") return reader.refuse(400, `The connection ended ${state}`);
        try {
          bodyReader.budget.claim(this.claim, reader.size + bytes.length);
        } catch (error) {
          return reader.refuse(503, (error as Error).message);
        }
        reader.push(bytes);
      }
    }
  }
}

function keepsAlive(report: Report): boolean {
  // After a 200 to CONNECT, a client would take the connection for a tunnel.
  if (report.refusal || report.method === "CONNECT") return false;
  const wishes = listValues(report, "connection");
  return !wishes.includes("close") && (report.version !== "HTTP/1.0" || wishes.includes("keep-alive"));
}

function serialize({ status, headers, body }: Reply, goesOn: boolean, now: number): Uint8Array {
  const bytes = utf8Bytes(typeof body === "string" ? body : "");
  const all = {
    "content-length": String(bytes.length),
    ...headers,
    date: new Date(now).toUTCString(),
    connection: goesOn ? "keep-alive" : "close",
  };
  // This reader lets control characters through, and CORS reflects some of what it was sent.
  const lines = Object.entries(all).flatMap(([name, values]) =>
    valuesOf(values).map((value) => `${name}: ${value.replace(/[^\t -~\x80-\xff]/g, " ")}\r\n`),
  );
  return concatBytes([
    latin1Bytes(`HTTP/1.1 ${status} ${REASONS[status] ?? ""}\r\n${lines.join("")}\r\n`),
    bytes,
  ]);
}
