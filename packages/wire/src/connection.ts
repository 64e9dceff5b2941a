// One HTTP/1.x connection, for the wire engine and the wire port alike.
//
// Every event leads to `advance`, which takes the connection as far as it can go: it reads a request,
// hands it to the app, writes the reply and goes on to the next. A request that is whole, and that the
// app answers at once, is done within the `data` call that brought it. One request is answered at a
// time, which keeps pipelined replies in order. A streamed body is read while its request is answered,
// and what the handler leaves of it is read and dropped. Reading pauses while too much is waiting.
// `Batch` may put off that call, and the write, to the end of the event loop's turn.
// The connection has no timer: its server calls `tick`.
import {
  type Awaitable,
  type BodyReader,
  type Claim,
  clientLeft,
  HttpError,
  type Incoming,
  isStream,
  NO_BYTES,
  type Reply,
  type Upgrade,
} from "@wirebin/core";
import type { HoldsReply } from "./batch.ts";
import { BodyStream } from "./body-stream.ts";
import { type Origin, RefusedRequest, WireIncoming } from "./incoming.ts";
import { expectsContinue, WireReader } from "./reader.ts";
import { ReplyWriter, type WriterOptions } from "./reply-writer.ts";
import { listValues, type Report } from "./report.ts";
import { type SendQueue, SendTimeout } from "./send-timeout.ts";
import { type Phase, Timeouts } from "./timeouts.ts";
import type { Transport, TransportEvents } from "./transport.ts";

export interface ConnectionOptions extends WriterOptions {
  /** Has the limits, and the budget that all ports share. */
  readonly bodyReader: BodyReader;
  /** The longest silence between requests. */
  readonly idleTimeoutMs: number;
  /** Shows the progress of a client that reads slowly, where the system can. */
  readonly sendQueue?: SendQueue | undefined;
  /** Whether every byte of a request with this target is kept. Other bodies are streamed. */
  keepsBytes(target: string): boolean;
  handle(incoming: Incoming): Awaitable<Reply>;
  /** Takes the connection over after a handshake. `unread` came after the request. */
  upgrade(incoming: Incoming, upgrade: Upgrade, transport: Transport, unread: Uint8Array): TransportEvents;
  /** Takes over a connection that begins as HTTP/2; `unread` starts with the preface. Without it, that is refused. */
  readonly http2?: (origin: Origin, unread: Uint8Array) => Successor;
  onError(error: unknown): void;
}

/** Another protocol, which has taken a connection over. */
export interface Successor extends TransportEvents {
  stop?(): void;
  /** Not called while the client is behind with reading: the connection times that itself. */
  tick?(ms: number): void;
}

/** A report holds the body twice over, and has to fit in one string. */
const MAX_KEPT_BODY = 96 * 1024 * 1024;
/** Past this many bytes of further requests, reading waits for the reply. */
const MAX_PIPELINED = 64 * 1024;
const STEADY_REQUESTS = 5;
const STEADY_MS = 500;
const CONTINUE = "HTTP/1.1 100 Continue\r\n\r\n";

export class Connection implements HoldsReply {
  private readonly transport: Transport;
  private readonly options: ConnectionOptions;
  private readonly origin: Origin;
  private readonly reader: WireReader;
  private readonly writer: ReplyWriter;
  private readonly timeouts: Timeouts;
  private readonly sendTimeout: SendTimeout;
  private readonly claim: Claim = { claimed: 0 };
  private readonly onClose: () => void;
  private state: "open" | "ending" | "lingering" | "closed" = "open";
  private requests = 0;
  /** The request whose reply has not been written in full. */
  private answering: WireIncoming | undefined;
  /** The request whose body is still arriving. */
  private receiving: WireIncoming | undefined;
  private owesContinue = false;
  private successor: Successor | undefined;
  private isPaused = false;
  private hasPeerEnded = false;
  /** No further request will be read. */
  private isLast = false;
  /** The fault "stale": the connection closes at the first byte of another request. */
  private isStale = false;
  private isStopping = false;

  constructor(transport: Transport, id: number, options: ConnectionOptions, onClose: () => void) {
    this.transport = transport;
    this.options = options;
    this.onClose = onClose;
    this.origin = { transport, id, proxy: undefined };
    this.writer = new ReplyWriter(transport, options);
    const { readTimeoutMs } = options.bodyReader.limits;
    this.timeouts = new Timeouts(readTimeoutMs, options.idleTimeoutMs);
    this.sendTimeout = new SendTimeout(readTimeoutMs, transport.addresses, options.sendQueue);
    this.reader = new WireReader({
      maxBody: Math.min(options.bodyReader.limits.maxBodyBytes, MAX_KEPT_BODY),
      proxy: transport.proxy,
      detectsHttp2: options.http2 !== undefined,
      streaming: {
        appliesTo: ({ target }) => !options.keepsBytes(target),
        sink: (piece) => this.receiving?.stream?.push(piece),
      },
    });
  }

  data(bytes: Uint8Array): void {
    this.timeouts.received(bytes.length);
    if (this.successor) this.successor.data(bytes);
    else if (this.state === "open") {
      if (this.isReadingRequest()) this.claimFor(bytes);
      this.reader.push(bytes);
      this.advance();
    }
  }

  drain(): void {
    this.sendTimeout.reset();
    this.writer.drained();
    if (this.successor) this.successor.drain();
    else this.advance();
  }

  /** A client that only half-closes cannot be told from one that has left, so waits end, but replies are sent. */
  end(): void {
    this.hasPeerEnded = true;
    this.answering?.abort();
    if (this.successor) this.successor.end();
    else if (this.state === "lingering") this.destroy();
    else this.advance();
  }

  finish(): void {
    if (this.successor) this.successor.finish();
    else if (this.hasPeerEnded || (this.isStopping && !this.isLast && !this.receiving)) this.destroy();
    else if (this.state === "ending") {
      this.state = "lingering";
      this.timeouts.restart();
    }
  }

  close(): void {
    this.state = "closed";
    this.answering?.abort();
    this.receiving?.stream?.end(clientLeft());
    this.writer.closed();
    this.options.bodyReader.budget.release(this.claim);
    this.successor?.close();
    this.onClose();
  }

  holdReply(): void {
    this.writer.hold();
  }

  releaseReply(): void {
    if (this.writer.release()) this.advance();
  }

  /** Closes the connection now if it is idle, and else after the current request. */
  stop(): void {
    this.isStopping = true;
    this.successor?.stop?.();
    this.advance();
  }

  destroy(): void {
    this.state = "closed";
    this.writer.closed();
    this.transport.destroy();
  }

  /** Lets so much time pass: all that has since the last tick. */
  tick(ms: number): void {
    if (this.state === "closed") return;
    const backlog = this.transport.backlog();
    if (backlog > 0 || this.writer.isBlocked || this.state === "ending") {
      this.timeouts.restart();
      if (this.sendTimeout.tick(ms, backlog, this.transport.bytesWritten?.())) this.destroy();
      return;
    }
    this.sendTimeout.reset();
    if (this.successor) return void this.successor.tick?.(ms);
    const phase = this.phase();
    if (!this.timeouts.tick(ms, phase)) {
      if (this.isStopping) this.advance();
    } else if (phase !== "reading") this.destroy();
    else if (this.receiving) this.endOurSide();
    else this.answer(this.reader.refuse(408, `The request stalled ${this.progress()} (--read-timeout)`));
  }

  private phase(): Phase {
    if (this.state === "lingering") return "lingering";
    if (this.answering) return "answering";
    return this.receiving || !this.reader.isIdle ? "reading" : "idle";
  }

  /** Whether part of a request has come, and none is being answered. */
  private isReadingRequest(): boolean {
    return !this.reader.isIdle && !this.answering && !this.receiving;
  }

  /** Its next request may be on the way already, and a stop had better answer that with "close" than lose it. */
  private isInSteadyUse(): boolean {
    return this.requests >= STEADY_REQUESTS && this.timeouts.quietMs < STEADY_MS;
  }

  private progress(): string {
    const { awaited } = this.reader;
    return /^\d/.test(awaited) ? `after ${awaited}` : `before ${awaited}`;
  }

  private claimFor(bytes: Uint8Array): void {
    try {
      this.options.bodyReader.budget.claim(this.claim, this.reader.size + bytes.length);
    } catch (error) {
      this.answer(this.reader.refuse(503, (error as Error).message));
    }
  }

  private advance(): void {
    const { reader } = this;
    while (this.state === "open" && !this.successor) {
      if (this.receiving) this.receive(this.receiving);
      if (this.answering || this.writer.isBlocked) break;
      if (this.claim.claimed > 0 && reader.isIdle) this.options.bodyReader.budget.release(this.claim);
      if (this.isStale && reader.size > 0) this.isLast = true;
      const next = this.isLast || this.receiving ? undefined : reader.next();
      if (next === "continue") this.writer.write(CONTINUE);
      else if (next === "streaming") this.answerWhileReceiving();
      else if (next === "http2") this.handOverToHttp2();
      else if (next) this.answer(next);
      else if (this.isLast || (this.receiving && this.isStopping)) this.endOurSide();
      else if (reader.isIdle && (this.hasPeerEnded || (this.isStopping && !this.isInSteadyUse())))
        this.endOurSide();
      else if (this.hasPeerEnded) this.answer(reader.refuse(400, `The connection ended ${this.progress()}`));
      else break;
    }
    if (this.state !== "open" || this.successor) return;
    const isBusy = this.answering !== undefined || this.writer.isBlocked;
    this.setPaused(this.receiving?.stream?.isFull ?? (isBusy && reader.size > MAX_PIPELINED));
  }

  private handOverToHttp2(): void {
    this.options.bodyReader.budget.release(this.claim);
    this.origin.proxy = this.reader.proxy;
    this.successor = this.options.http2?.(this.origin, this.reader.unread());
    if (this.isStopping) this.successor?.stop?.();
  }

  /** Reads what has come of a streamed body. Gives the refusal, if its framing turns out to be wrong. */
  private receive(incoming: WireIncoming): Report | undefined {
    const report = this.reader.next() as Report | undefined;
    if (!report && !this.hasPeerEnded) return undefined;
    this.receiving = undefined;
    this.owesContinue = false;
    if (report && !report.refusal) return void incoming.stream?.end("complete");
    this.isLast = true;
    incoming.stream?.end(report ? new RefusedRequest(report, incoming) : clientLeft());
    return report;
  }

  private answerWhileReceiving(): void {
    const { current } = this.reader;
    const stream = new BodyStream(() => {
      // Only now, so that a client whose body is not wanted need not send it.
      if (this.owesContinue && stream.isWanted && this.state === "open") this.writer.write(CONTINUE);
      if (stream.isWanted) this.owesContinue = false;
      if (this.receiving === incoming) this.setPaused(false);
    });
    const incoming = new WireIncoming(current, this.origin, this.requests + 1, stream);
    this.receiving = incoming;
    const refused = this.receive(incoming);
    this.owesContinue = this.receiving !== undefined && expectsContinue(current);
    if (refused) this.answer(refused);
    else this.dispatch(incoming);
  }

  private answer(report: Report): void {
    this.dispatch(new WireIncoming(report, this.origin, this.requests + 1));
    if (report.refusal && !this.answering) this.endOurSide();
  }

  private dispatch(incoming: WireIncoming): void {
    this.requests++;
    this.origin.proxy = this.reader.proxy;
    this.answering = incoming;
    if (this.hasPeerEnded) incoming.abort();
    try {
      const reply = this.options.handle(incoming);
      const sent =
        reply instanceof Promise
          ? reply.then((ready) => this.send(incoming, ready))
          : this.send(incoming, reply);
      if (!(sent instanceof Promise)) this.answered(incoming, sent);
      else
        sent.then(
          (goesOn) => {
            this.answered(incoming, goesOn);
            this.advance();
          },
          (error) => this.fail(error),
        );
    } catch (error) {
      this.fail(error);
    }
  }

  /** Gives whether the connection can carry another request. */
  private send(incoming: WireIncoming, reply: Reply): Awaitable<boolean> {
    if (reply.fault === "stale") this.isStale = true;
    else if (reply.fault === "reset") {
      this.state = "closed";
      this.transport.reset?.();
      return false;
    } else if (reply.fault) return this.writer.sendRaw(reply.faultBytes ?? []).then(() => false);
    if (reply.status === 499 && this.hasPeerEnded && !isStream(reply.body)) return false;
    if (reply.upgrade) {
      this.setPaused(false);
      const unread = this.receiving ? NO_BYTES : this.reader.unread();
      const successor = this.options.upgrade(incoming, reply.upgrade, this.transport, unread);
      this.successor = successor;
      if (this.state === "closed") successor.close();
      else if (this.hasPeerEnded) successor.end();
      return true;
    }
    // Without its "100 Continue" a client may send the body or not, so what follows cannot be framed.
    const mustClose =
      this.owesContinue || this.isLast || this.isStopping || reply.headers.connection === "close";
    this.owesContinue = false;
    return this.writer.send(reply, incoming.report, !mustClose && wantsKeepAlive(incoming));
  }

  private answered(incoming: WireIncoming, goesOn: boolean): void {
    this.answering = undefined;
    this.timeouts.restart();
    incoming.stream?.discard();
    if (!goesOn) this.isLast = true;
  }

  /** A reply that cannot be finished must not look complete, so the connection is cut. */
  private fail(error: unknown): void {
    if (!(error instanceof HttpError)) this.options.onError(error);
    this.answering = undefined;
    this.isLast = true;
    this.endOurSide();
  }

  private endOurSide(): void {
    if (this.state !== "open") return;
    this.state = "ending";
    this.setPaused(false);
    this.transport.end();
  }

  private setPaused(isPaused: boolean): void {
    if (isPaused === this.isPaused || this.state === "closed") return;
    this.isPaused = isPaused;
    if (isPaused) this.transport.pause();
    else this.transport.resume();
  }
}

function wantsKeepAlive({ report, headers }: WireIncoming): boolean {
  // After a 200 to CONNECT, a client would take the connection for a tunnel.
  if (report.refusal || report.method === "CONNECT") return false;
  if (headers.connection === undefined) return report.version !== "HTTP/1.0";
  const wishes = listValues(report, "connection");
  return !wishes.includes("close") && (report.version !== "HTTP/1.0" || wishes.includes("keep-alive"));
}
