import { framingOf, readBody } from "./body.ts";
import { NEXT_REQUEST, readHead } from "./head.ts";
import { Input, type Reading, Refusal } from "./input.ts";
import { type ProxyHeader, readProxyHeader } from "./proxy-protocol.ts";
import { emptyReport, listValues, type Report } from "./report.ts";

/** The client may now be told to send its body. */
const CONTINUE = "continue";

/**
 * Reads the requests of one connection. Push bytes in any pieces, and call `next` until it gives
 * nothing. Nothing follows a report that has a refusal.
 */
export class WireReader {
  proxy: ProxyHeader | undefined;
  /** What `next` last lacked. */
  awaited: string = NEXT_REQUEST;
  private readonly input = new Input();
  private readonly maxBody: number;
  private report = emptyReport();
  private reading: Reading<void> | undefined;

  constructor(maxBody: number) {
    this.maxBody = maxBody;
    this.reading = this.readFirst();
  }

  /** Whether no request has begun. */
  get isIdle(): boolean {
    return this.awaited === NEXT_REQUEST;
  }

  /** The bytes that it holds. */
  get size(): number {
    return this.input.length;
  }

  push(bytes: Uint8Array): void {
    if (this.reading) this.input.push(bytes);
  }

  /** The next report, "continue" for an `Expect` header, or undefined until more bytes come. */
  next(): Report | typeof CONTINUE | undefined {
    if (!this.reading) return undefined;
    try {
      const { done, value } = this.reading.next();
      if (value === CONTINUE) return CONTINUE;
      this.awaited = done ? NEXT_REQUEST : value;
      if (!done) return undefined;
    } catch (error) {
      if (error instanceof Refusal) return this.refuse(error.status, error.message, error.offset);
      throw error;
    }
    const { report, input } = this;
    report.raw = input.slice(0, input.offset);
    input.restart();
    this.report = emptyReport();
    this.reading = this.readRequest();
    return report;
  }

  /** Gives up on the current request. */
  refuse(status: number, message: string, offset: number = this.input.length): Report {
    this.reading = undefined;
    return {
      ...this.report,
      raw: this.input.slice(0, this.input.length),
      refusal: { status, message, offset },
    };
  }

  private *readFirst(): Reading<void> {
    this.proxy = yield* readProxyHeader(this.input);
    this.input.restart();
    yield* this.readRequest();
  }

  private *readRequest(): Reading<void> {
    const { input, report, maxBody } = this;
    yield* readHead(input, report);
    const framing = framingOf(report, maxBody);
    if (
      framing !== 0 &&
      report.version !== "HTTP/1.0" &&
      listValues(report, "expect").includes("100-continue")
    )
      yield CONTINUE;
    yield* readBody(input, report, framing, maxBody);
  }
}
