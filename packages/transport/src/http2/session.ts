// One HTTP/2 connection. `node:http2` speaks the protocol over a stream that stands in for the socket;
// this file turns its streams into requests, and holds the client to the limits. Like an HTTP/1
// connection it has no timer: the port's server calls `tick`.
import type { ServerHttp2Session, ServerHttp2Stream } from "node:http2";
import { HttpError, type Reply } from "@wirebin/core";
import type { ConnectionOptions, Origin, Successor, TransportEvents } from "@wirebin/wire";
import { toDuplex } from "../duplex.ts";
import { actOutFault } from "./faults.ts";
import { Http2Incoming, type Opening } from "./incoming.ts";
import { StreamWriter } from "./writer.ts";

const MAX_STREAMS = 100;
/** As HTTP/2 counts it: the names and values, and 32 bytes for each field. */
const MAX_HEADER_BYTES = 64 * 1024;
/** A reset frees a stream's place at once, so without a limit of their own there would be none on work. */
const MAX_RESETS = 500;
const RESETS_FORGIVEN_PER_SECOND = 50;
/** How long a client has to close its side after the last stream of a closing connection. */
const LINGER_MS = 1000;

const SERVER_OPTIONS = {
  settings: { maxConcurrentStreams: MAX_STREAMS, maxHeaderListSize: MAX_HEADER_BYTES },
  maxHeaderListPairs: MAX_HEADER_BYTES / 32,
  // In megabytes: room for the head and the waiting data of every stream.
  maxSessionMemory: 32,
};

export type Http2Options = Pick<
  ConnectionOptions,
  "handle" | "bodyReader" | "clock" | "idleTimeoutMs" | "onError"
>;

export class Http2Connection implements Successor {
  private readonly origin: Origin;
  private readonly options: Http2Options;
  private readonly socket: TransportEvents;
  private readonly exchanges = new Map<StreamWriter, Http2Incoming>();
  private session: ServerHttp2Session | undefined;
  private requests = 0;
  private resets = 0;
  private idleMs = 0;
  private hasSettings = false;
  private isClosing = false;

  /** `unread` starts with the preface. */
  constructor(origin: Origin, unread: Uint8Array, options: Http2Options) {
    this.origin = origin;
    this.options = options;
    const { duplex, events } = toDuplex(origin.transport);
    this.socket = events;
    // A server that never listens. One per connection, so that its sessions need not be told apart.
    process
      .getBuiltinModule("node:http2")
      .createServer(SERVER_OPTIONS)
      .on("session", (session) => {
        this.session = session;
        session.once("remoteSettings", () => {
          this.hasSettings = true;
        });
      })
      .on(
        "stream",
        (stream: ServerHttp2Stream, _headers: unknown, flags: number, rawHeaders: string[] = []) => {
          const hasBody =
            (flags & process.getBuiltinModule("node:http2").constants.NGHTTP2_FLAG_END_STREAM) === 0;
          this.open(stream, { rawHeaders, hasBody, number: ++this.requests });
        },
      )
      // The library has told the client by then, and its mistake is no fault of ours.
      .on("sessionError", () => this.stop())
      .emit("connection", duplex);
    events.data(unread);
  }

  data(bytes: Uint8Array): void {
    this.socket.data(bytes);
  }

  drain(): void {
    this.socket.drain();
  }

  /** HTTP/2 cannot go on with half a connection, since a reply needs the client's window updates. */
  end(): void {
    this.origin.transport.destroy();
  }

  finish(): void {
    this.socket.finish();
  }

  close(): void {
    this.isClosing = true;
    for (const writer of this.exchanges.keys()) this.forget(writer);
    this.socket.close();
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
    for (const writer of this.exchanges.keys()) {
      if (writer.blockedMs === undefined) continue;
      if (writer.blockedMs < readTimeoutMs) writer.blockedMs += ms;
      else {
        writer.cut();
        this.forget(writer);
      }
    }
    if (this.exchanges.size > 0) return;
    const { idleMs } = this;
    this.idleMs += ms;
    if (this.isClosing) {
      if (idleMs >= LINGER_MS) this.origin.transport.destroy();
    } else if (idleMs >= (this.hasSettings ? this.options.idleTimeoutMs : readTimeoutMs)) this.stop();
  }

  private open(stream: ServerHttp2Stream, opening: Opening): void {
    // "close" follows an error, and a client that resets its stream is no fault of ours.
    stream.on("error", () => {});
    if (this.resets > MAX_RESETS) return void stream.destroy();
    const incoming = new Http2Incoming(stream, this.origin, opening);
    const writer = new StreamWriter(stream, this.options.clock);
    this.exchanges.set(writer, incoming);
    // "close" alone would wait until the body has been read.
    stream.on("aborted", () => this.forget(writer)).on("close", () => this.forget(writer));
    this.answer(incoming, writer).catch((error) => {
      if (!(error instanceof HttpError)) this.options.onError(error);
      writer.cut();
    });
  }

  private async answer(incoming: Http2Incoming, writer: StreamWriter): Promise<void> {
    const { handle } = this.options;
    try {
      const reply = await handle(incoming);
      if (reply.fault) {
        incoming.discardBody();
        await actOutFault(reply.fault, writer);
      } else await writer.send(sendable(reply), incoming.method);
    } finally {
      incoming.discardBody();
    }
  }

  private forget(writer: StreamWriter): void {
    const incoming = this.exchanges.get(writer);
    if (!incoming) return;
    this.exchanges.delete(writer);
    this.idleMs = 0;
    writer.closed();
    incoming.abort();
    if (!writer.isDone && ++this.resets > MAX_RESETS && !this.isClosing && !this.session?.destroyed) {
      this.session?.goaway(process.getBuiltinModule("node:http2").constants.NGHTTP2_ENHANCE_YOUR_CALM);
      this.stop();
    }
  }
}

function sendable(reply: Reply): Reply {
  if (reply.status >= 200 && reply.status <= 599) return reply;
  return new HttpError(
    501,
    `HTTP/2 cannot end a request with status ${reply.status}: use HTTP/1.1`,
  ).toReply();
}
