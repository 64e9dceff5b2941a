// One stream, from its request's head until it closes.
//
// A reply may be complete while its request's body still arrives. The rest is then read and dropped within
// the time limits for a body. Only after that is the client told to stop, by the reset with NO_ERROR of RFC 9113,
// section 8.1, because curl 7.88 takes that for a failure. `sent` and `hidesLength` also keep it from hanging.
import type { ServerHttp2Stream } from "node:http2";
import { HttpError, type Reply, Stopwatch, wholeRequestMs } from "@wirebin/core";
import { type ConnectionOptions, type Origin, tickInterval } from "@wirebin/wire";
import { actOutFault } from "./faults.ts";
import { FrameFlag, type FrameHeader, INITIAL_WINDOW } from "./frames.ts";
import { Http2Incoming, type Opening } from "./incoming.ts";
import { StreamWriter } from "./writer.ts";

export type ExchangeOptions = Pick<ConnectionOptions, "handle" | "bodyReader" | "clock" | "onError">;

export class Exchange {
  private readonly incoming: Http2Incoming;
  private readonly writer: StreamWriter;
  private readonly options: ExchangeOptions;
  private readonly ping: () => void;
  /** For how long the client has made no progress, while the stream waits for it. */
  private readonly stalled = new Stopwatch();
  /** Undefined until the reply's last frame has gone out. */
  private sinceReply: Stopwatch | undefined;
  private receivedBytes = 0;

  /** `ping` sends a PING on the stream's connection, after what has been written so far. */
  constructor(
    stream: ServerHttp2Stream,
    origin: Origin,
    opening: Opening,
    options: ExchangeOptions,
    ping: (onAnswer: () => void) => void,
  ) {
    this.ping = () => ping(() => this.progressed());
    this.incoming = new Http2Incoming(stream, origin, opening);
    this.writer = new StreamWriter(stream, options.clock, this.ping);
    this.options = options;
    if (opening.hasBody)
      stream.on("data", (piece: Uint8Array) => {
        this.receivedBytes += piece.length;
        this.progressed();
      });
  }

  get isOpen(): boolean {
    return this.writer.isOpen();
  }

  /** Whether the reply has been handed over in full, or has been cut on purpose. */
  get isAnswered(): boolean {
    return this.writer.isDone;
  }

  async answer(): Promise<void> {
    const { incoming, writer, options } = this;
    try {
      const reply = await options.handle(incoming);
      if (reply.fault) {
        incoming.discardBody();
        await actOutFault(reply.fault, writer);
      } else await writer.send(sendable(reply), incoming.method, { hidesLength: this.hidesLength(reply) });
    } catch (error) {
      if (!(error instanceof HttpError)) options.onError(error);
      writer.cut();
    } finally {
      incoming.discardBody();
    }
  }

  /** For the session to call with each of this stream's HEADERS and DATA frames, as it goes out. */
  sent({ flags }: FrameHeader): void {
    this.progressed();
    if (!(flags & FrameFlag.endStream)) return;
    this.sinceReply = new Stopwatch();
    // If its own last frame closes the stream, curl 7.88 does not notice until another frame arrives.
    if (this.incoming.isArriving) this.writer.stream.once("end", this.ping);
  }

  progressed(): void {
    this.stalled.reset();
  }

  /** For the session to call when the stream has closed. */
  closed(): void {
    this.writer.closed();
    this.incoming.abort();
  }

  /** Lets so much time pass, and gives whether that has ended the stream. */
  tick(ms: number): boolean {
    const { readTimeoutMs } = this.options.bodyReader.limits;
    const { writer, sinceReply } = this;
    if (!writer.isWaiting) {
      this.stalled.reset();
      return false;
    }
    const interval = tickInterval(readTimeoutMs);
    const isOverdue =
      this.stalled.tick(ms, interval) >= readTimeoutMs ||
      (sinceReply?.tick(ms, interval) ?? 0) >= wholeRequestMs(readTimeoutMs, this.receivedBytes);
    if (!isOverdue) return false;
    if (!sinceReply) writer.cut();
    else if (writer.isOpen()) writer.stream.close();
    return true;
  }

  /**
   * Once curl 7.88 has as many bytes as a success announced, it reads no further frames, and so misses the
   * window updates that the rest of its upload needs. After any other status it gives up the upload.
   */
  private hidesLength({ status }: Reply): boolean {
    const { isArriving, headers } = this.incoming;
    return isArriving && status < 300 && Number(headers["content-length"] ?? Infinity) > INITIAL_WINDOW;
  }
}

function sendable(reply: Reply): Reply {
  if (reply.status >= 200 && reply.status <= 599) return reply;
  return new HttpError(
    501,
    `HTTP/2 cannot end a request with status ${reply.status}: use HTTP/1.1`,
  ).toReply();
}
