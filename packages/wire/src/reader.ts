// Reads the requests of one connection, from bytes that come in any pieces.
//
// The steps are generators that yield what they are waiting for, so each reads as if all its bytes were
// there, and a stalled request can say where it stalled. A body is either kept, with every byte of the
// request, or streamed to a sink in constant memory; the same code frames both. A simple request that
// came in one piece is read without starting a generator at all.
import { SMALL_BODY } from "@wirebin/core";
import { type Framing, framingOf, readBody, streamBody, warnOfBody } from "./body.ts";
import { NEXT_REQUEST, REQUEST_LINE, readHead } from "./head.ts";
import { Input, type Reading, Refusal, type Sink } from "./input.ts";
import { type ProxyHeader, readProxyHeader } from "./proxy-protocol.ts";
import { emptyReport, listValues, type Report } from "./report.ts";
import { readSimpleHead } from "./simple-head.ts";

/** The client may now be told to send a body that is to be kept. */
const CONTINUE = "continue";
/** The head is in `current`. Its body goes to the sink, and its report follows at the end. */
const STREAMING = "streaming";
/** The connection is HTTP/2, and its bytes are in `unread`. */
const HTTP2 = "http2";
const HTTP2_FIRST_LINE = "PRI * HTTP/2.0\r\n";

export interface ReaderOptions {
  /** The limit for a body that is kept. */
  readonly maxBody: number;
  /** Without this, every body is kept. */
  readonly streaming?: {
    /** Asked once the head is read. */
    appliesTo(report: Report): boolean;
    readonly sink: Sink;
  };
  /** A PROXY header that has been read already. Another one would be the client's own, and is not taken. */
  readonly proxy?: ProxyHeader | undefined;
  /** Without this, an HTTP/2 preface is refused. */
  readonly detectsHttp2?: boolean;
  /** False turns the fast path off, for a test to compare the two. */
  readonly hasFastPath?: boolean;
}

/** Push bytes, and call `next` until it gives nothing. Nothing follows a report that has a refusal. */
export class WireReader {
  proxy: ProxyHeader | undefined;
  /** What `next` last lacked. */
  awaited: string = NEXT_REQUEST;
  /** The request that is being read. */
  current: Report = emptyReport();
  private readonly input = new Input();
  private readonly options: ReaderOptions;
  private reading: Reading<void> | undefined;
  private isFirst = true;
  private isStreaming = false;
  private hasRefused = false;

  constructor(options: ReaderOptions) {
    this.options = options;
    this.proxy = options.proxy;
  }

  /** Whether no request has begun. */
  get isIdle(): boolean {
    return this.awaited === NEXT_REQUEST;
  }

  /** The bytes that it holds. */
  get size(): number {
    return this.input.held;
  }

  /** The bytes must not change afterwards. */
  push(bytes: Uint8Array): void {
    if (!this.hasRefused) this.input.push(bytes);
  }

  /** The bytes after the last request, for a protocol that takes the connection over. */
  unread(): Uint8Array {
    return this.input.slice(0, this.input.length);
  }

  /** The next report, a step on the way to one, or undefined until more bytes come. */
  next(): Report | typeof CONTINUE | typeof STREAMING | typeof HTTP2 | undefined {
    const { input, current } = this;
    if (this.hasRefused || (!this.reading && input.length === 0)) return undefined;
    if (!this.reading) {
      const { maxBody, hasFastPath = true } = this.options;
      const length = hasFastPath ? readSimpleHead(input, current, maxBody) : undefined;
      if (length !== undefined && length <= SMALL_BODY && input.offset + length <= input.length) {
        const { offset } = input;
        input.offset += length;
        if (length > 0) current.body = input.slice(offset, input.offset);
        warnOfBody(current, current.body, offset);
        return this.complete();
      }
      this.reading = length === undefined ? this.readRequest() : this.readContent(length, this.streams());
    }
    try {
      const { done, value } = this.reading.next();
      if (done) return this.complete();
      if (value === CONTINUE || value === STREAMING || value === HTTP2) return value;
      this.awaited = value;
      return undefined;
    } catch (error) {
      if (error instanceof Refusal) return this.refuse(error.status, error.message, error.offset);
      throw error;
    }
  }

  /** Gives up on the current request. */
  refuse(status: number, message: string, offset: number = this.input.length): Report {
    this.hasRefused = true;
    const raw = this.isStreaming ? this.current.raw : this.input.slice(0, this.input.length);
    return { ...this.current, raw, refusal: { status, message, offset } };
  }

  private complete(): Report {
    const { current, input } = this;
    if (!this.isStreaming) current.raw = input.slice(0, input.offset);
    input.restart();
    this.current = emptyReport();
    this.awaited = NEXT_REQUEST;
    this.reading = undefined;
    this.isFirst = this.isStreaming = false;
    return current;
  }

  private streams(): boolean {
    return this.options.streaming?.appliesTo(this.current) ?? false;
  }

  private *readRequest(): Reading<void> {
    const { input, current } = this;
    if (this.isFirst) {
      this.proxy ??= yield* readProxyHeader(input);
      input.restart();
      if (this.options.detectsHttp2) {
        yield* input.byteAt(0, NEXT_REQUEST);
        if (yield* input.startsWith(HTTP2_FIRST_LINE, REQUEST_LINE)) yield HTTP2;
      }
    }
    yield* readHead(input, current);
    const streams = this.streams();
    const framing = framingOf(current, streams ? Number.MAX_SAFE_INTEGER : this.options.maxBody);
    if (!streams && framing !== 0 && expectsContinue(current)) yield CONTINUE;
    yield* this.readContent(framing, streams);
  }

  private *readContent(framing: Framing, streams: boolean): Reading<void> {
    const { input, current, options } = this;
    const isHere = framing !== "chunked" && framing <= SMALL_BODY && input.offset + framing <= input.length;
    if (!options.streaming || !streams || isHere)
      return yield* readBody(input, current, framing, options.maxBody);
    this.isStreaming = true;
    this.awaited = "the body";
    // A copy, or the head would keep alive the whole read that it came in.
    current.raw = new Uint8Array(input.slice(0, input.offset));
    input.drop();
    yield STREAMING;
    yield* streamBody(input, current, framing, options.streaming.sink);
  }
}

/** Whether the client waits for "100 Continue" before it sends the body. */
export function expectsContinue(report: Report): boolean {
  return report.version !== "HTTP/1.0" && listValues(report, "expect").includes("100-continue");
}
