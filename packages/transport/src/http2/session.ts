// One HTTP/2 connection. `node:http2` speaks the protocol over a stream that stands in for the socket;
// this file turns its streams into requests, and holds the client to the limits. Like an HTTP/1
// connection it has no timer: the port's server calls `tick`, except while the socket is full.
import type { constants, ServerHttp2Session, ServerHttp2Stream } from "node:http2";
import type { ConnectionOptions, Origin, Successor } from "@wirebin/wire";
import { Exchange, type ExchangeOptions } from "./exchange.ts";
import { mustAvoidTable } from "./fields.ts";
import { Flow } from "./flow.ts";
import { FrameFlag, type FrameHeader, FrameType } from "./frames.ts";
import type { Opening } from "./incoming.ts";
import {
  isOversized,
  LIBRARY_LIMITS,
  MAX_RESETS,
  MAX_STREAMS,
  RESETS_FORGIVEN_PER_SECOND,
} from "./limits.ts";
import { Http2Socket } from "./socket.ts";

/** How long a client has to close its side after the last stream of a closing connection. */
const LINGER_MS = 1000;

const SERVER_OPTIONS = {
  ...LIBRARY_LIMITS,
  // Or else a field whose value begins or ends with a blank is dropped without a trace.
  strictFieldWhitespaceValidation: false,
  // Or else a reply cannot repeat a field such as `etag`, and on Bun the attempt corrupts the header table.
  strictSingleValueFields: false,
};

export type Http2Options = ExchangeOptions & Pick<ConnectionOptions, "idleTimeoutMs">;

export class Http2Connection implements Successor {
  private readonly origin: Origin;
  private readonly options: Http2Options;
  private readonly socket: Http2Socket;
  private readonly flow = new Flow();
  /** By the stream's id. */
  private readonly exchanges = new Map<number, Exchange>();
  private session: ServerHttp2Session | undefined;
  private requests = 0;
  private lastStreamId = 0;
  private resets = 0;
  private idleMs = 0;
  private hasSettings = false;
  private isClosing = false;

  /** `unread` starts with the preface. */
  constructor(origin: Origin, unread: Uint8Array, options: Http2Options) {
    this.origin = origin;
    this.options = options;
    this.socket = new Http2Socket(origin.transport, {
      received: (frame) => this.flow.received(frame),
      sent: (frame) => this.sent(frame),
    });
    // A server that never listens. One per connection, so that its sessions need not be told apart.
    process
      .getBuiltinModule("node:http2")
      .createServer(SERVER_OPTIONS)
      .on("session", (session) => {
        this.session = session;
        session.on("remoteSettings", () => {
          this.hasSettings = true;
          this.socket.owesEmptyTable = mustAvoidTable(session);
        });
      })
      .on(
        "stream",
        (stream: ServerHttp2Stream, _headers: unknown, flags: number, rawHeaders: string[] = []) => {
          const hasBody = (flags & FrameFlag.endStream) === 0;
          this.open(stream, { rawHeaders, hasBody, number: ++this.requests });
        },
      )
      // The library has told the client by then, and its mistake is no fault of ours.
      .on("sessionError", () => this.stop())
      .emit("connection", this.socket.duplex);
    this.socket.data(unread);
  }

  data(bytes: Uint8Array): void {
    this.socket.data(bytes);
  }

  drain(): void {
    this.socket.drain();
  }

  /** HTTP/2 cannot go on with half a connection, since a reply needs the client's window updates. */
  end(): void {
    this.socket.inOrder(() => this.origin.transport.destroy());
  }

  finish(): void {
    this.socket.finish();
  }

  close(): void {
    this.isClosing = true;
    this.socket.inOrder(() => {
      for (const id of this.exchanges.keys()) this.forget(id);
      this.socket.close();
    });
  }

  /** Sends GOAWAY, and closes once the open streams have finished. */
  stop(): void {
    if (this.isClosing) return;
    this.isClosing = true;
    this.idleMs = 0;
    this.session?.close();
  }

  /** Lets so much time pass. A wait is judged by the time before, so that no timeout comes early. */
  tick(ms: number): void {
    const { readTimeoutMs } = this.options.bodyReader.limits;
    this.resets = Math.max(0, this.resets - (RESETS_FORGIVEN_PER_SECOND * ms) / 1000);
    const hasProgressed = this.flow.takeProgress();
    if (hasProgressed) this.idleMs = 0;
    // Where the connection's window is what holds the streams back, each has to wait its turn.
    const isTakingTurns = hasProgressed && this.flow.isWindowShut;
    for (const [id, exchange] of this.exchanges) {
      if (isTakingTurns) exchange.progressed();
      if (exchange.tick(ms)) this.forget(id);
    }
    if (this.exchanges.size > 0) return;
    const { idleMs } = this;
    this.idleMs += ms;
    if (this.isClosing) {
      // Once we have closed, a reading client's next answer to a ping would bring a TCP reset, and cut it off.
      if (idleMs >= (this.flow.isUnread ? readTimeoutMs : LINGER_MS)) this.origin.transport.destroy();
    } else if (idleMs >= (this.hasSettings ? this.options.idleTimeoutMs : readTimeoutMs)) this.stop();
  }

  private open(stream: ServerHttp2Stream, opening: Opening): void {
    // "close" follows an error, and a client that resets its stream is no fault of ours.
    stream.on("error", () => {});
    const isReused = (stream.id as number) <= this.lastStreamId;
    this.lastStreamId = Math.max(this.lastStreamId, stream.id as number);
    // Bun takes headers on a stream that has closed for a new request (against RFC 9113, section 5.1.1).
    if (isReused)
      this.session?.destroy(new Error("A stream's id was used again"), codes().NGHTTP2_PROTOCOL_ERROR);
    else if (this.resets > MAX_RESETS) resetStream(stream, codes().NGHTTP2_REFUSED_STREAM);
    else if (this.isFull()) this.refuse(stream, codes().NGHTTP2_REFUSED_STREAM);
    else if (isOversized(opening.rawHeaders)) this.refuse(stream, codes().NGHTTP2_ENHANCE_YOUR_CALM);
    else this.accept(stream, opening);
  }

  private accept(stream: ServerHttp2Stream, opening: Opening): void {
    const id = stream.id as number;
    const exchange = new Exchange(stream, this.origin, opening, this.options, (onAnswer) =>
      this.ping(onAnswer),
    );
    this.exchanges.set(id, exchange);
    stream
      .on("trailers", (_fields: unknown, _flags: number, rawTrailers: string[] = []) => {
        // After the reply's head they are dropped anyway.
        if (stream.headersSent || !isOversized(rawTrailers)) return;
        this.forget(id);
        resetStream(stream, codes().NGHTTP2_ENHANCE_YOUR_CALM);
      })
      // "close" alone would wait until the body has been read.
      .on("aborted", () => this.forget(id))
      .on("close", () => this.forget(id));
    void exchange.answer();
  }

  /** A stream frees its place when it closes, which the library reports only later. */
  private isFull(): boolean {
    if (this.exchanges.size < MAX_STREAMS) return false;
    return [...this.exchanges.values()].filter(({ isOpen }) => isOpen).length >= MAX_STREAMS;
  }

  private sent(frame: FrameHeader): void {
    this.flow.sent(frame);
    if (frame.type === FrameType.data || frame.type === FrameType.headers)
      this.exchanges.get(frame.streamId)?.sent(frame);
  }

  private ping(onAnswer: () => void): void {
    if (!this.session?.destroyed && this.session?.ping(() => {})) this.flow.pinged(onAnswer);
  }

  private refuse(stream: ServerHttp2Stream, code: number): void {
    resetStream(stream, code);
    this.countReset();
  }

  private forget(id: number): void {
    const exchange = this.exchanges.get(id);
    if (!exchange) return;
    this.exchanges.delete(id);
    this.idleMs = 0;
    exchange.closed();
    if (!exchange.isAnswered) this.countReset();
  }

  private countReset(): void {
    if (++this.resets <= MAX_RESETS || this.isClosing || this.session?.destroyed) return;
    this.session?.goaway(codes().NGHTTP2_ENHANCE_YOUR_CALM);
    this.stop();
  }
}

/** Resets a stream whose reply has not begun. */
function resetStream(stream: ServerHttp2Stream, code: number): void {
  if (stream.closed || stream.destroyed) return;
  // Bun's `close` first ends the body, which without a head breaks the connection. Only Bun lets `rstCode` be set.
  if (Reflect.set(stream, "rstCode", code)) stream.destroy(new Error("The request was refused"));
  else stream.close(code);
}

function codes(): typeof constants {
  return process.getBuiltinModule("node:http2").constants;
}
