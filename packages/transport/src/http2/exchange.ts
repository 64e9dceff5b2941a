// One stream, from its request's head until it closes.
//
// A reply may be complete while its request's body still arrives. The rest is then read and dropped for as
// long as it keeps coming. Only after that is the client told to stop, by the reset with NO_ERROR of RFC 9113,
// section 8.1, because curl 7.88 takes that for a failure. `sent` and `hidesLength` also keep it from hanging.
import type { ServerHttp2Stream } from "node:http2";
import { HttpError, type Reply, TIMEOUTS_PER_REQUEST } from "@wirebin/core";
import type { ConnectionOptions, Origin } from "@wirebin/wire";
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
  private stalledMs = 0;
  /** Undefined until the reply's last frame has gone out. */
  private sinceReplyMs: number | undefined;

  /** `ping` sends a PING on the stream's connection. */
  constructor(
    stream: ServerHttp2Stream,
    origin: Origin,
    opening: Opening,
    options: ExchangeOptions,
    ping: () => void,
  ) {
    this.incoming = new Http2Incoming(stream, origin, opening);
    this.writer = new StreamWriter(stream, options.clock, ping);
    this.options = options;
    this.ping = ping;
    if (opening.hasBody) stream.on("data", () => this.progressed());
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
    this.sinceReplyMs = 0;
    // If its own last frame closes the stream, curl 7.88 does not notice until another frame arrives.
    if (this.incoming.isArriving) this.writer.stream.once("end", this.ping);
  }

  progressed(): void {
    this.stalledMs = 0;
  }

  /** For the session to call when the stream has closed. */
  closed(): void {
    this.writer.closed();
    this.incoming.abort();
  }

  /** Lets so much time pass, and gives whether that has ended the stream. */
  tick(ms: number): boolean {
    const { readTimeoutMs } = this.options.bodyReader.limits;
    const { writer, stalledMs, sinceReplyMs } = this;
    this.stalledMs = writer.isWaiting ? stalledMs + ms : 0;
    if (sinceReplyMs !== undefined) this.sinceReplyMs = sinceReplyMs + ms;
    const isStalled = writer.isWaiting && stalledMs >= readTimeoutMs;
    if (!isStalled && (sinceReplyMs ?? 0) < readTimeoutMs * TIMEOUTS_PER_REQUEST) return false;
    if (sinceReplyMs === undefined) writer.cut();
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
