import {
  type Awaitable,
  type Clock,
  clientLeft,
  concatBytes,
  isStream,
  latin1Bytes,
  NO_BYTES,
  type Reply,
  type ReplyHeaders,
  SegmentedText,
  utf8Bytes,
  valuesOf,
} from "@wirebin/core";
import { REASONS } from "./reasons.ts";
import type { Transport } from "./transport.ts";

/** A larger body goes out piece by piece, so that a reader's progress shows. */
const SLICE = 256 * 1024;
const NOT_PLAIN = /[^\t -~]/;
const NOT_ALLOWED = /[^\t -~\x80-\xff]/g;

/** What writing needs of the system. */
export interface WriterOptions {
  readonly clock: Clock;
  /** The length of a text in UTF-8. */
  byteLength(text: string): number;
}

/** The facts about a request that decide how its reply is framed. */
export interface Recipient {
  readonly method: string;
  readonly version: string;
}

let dateSecond = Number.NaN;
let dateLine = "";

/** Writes replies to one connection, no faster than the client reads them. */
export class ReplyWriter {
  /** Whether the next reply has to wait: the client has yet to read what was written, or a reply is held. */
  isBlocked: boolean = false;
  private readonly transport: Transport;
  private readonly options: WriterOptions;
  private isClosed = false;
  private isHolding = false;
  private held: string | undefined;
  private wake: (() => void) | undefined;

  constructor(transport: Transport, options: WriterOptions) {
    this.transport = transport;
    this.options = options;
  }

  /** For the connection to call when the client has caught up. */
  drained(): void {
    this.isBlocked = false;
    this.wake?.();
  }

  /** For the connection to call when it has closed. */
  closed(): void {
    this.isClosed = true;
    this.wake?.();
  }

  /** Until `release`, keeps back a reply that is one string and leaves the connection open. */
  hold(): void {
    this.isHolding = true;
  }

  /** Writes the reply that was kept back, and gives whether there was one. */
  release(): boolean {
    const { held } = this;
    this.isHolding = false;
    if (held === undefined) return false;
    this.held = undefined;
    this.isBlocked = false;
    this.write(held);
    return true;
  }

  write(data: string | Uint8Array): void {
    if (!this.isClosed && !this.transport.write(data)) this.isBlocked = true;
  }

  /** Gives whether the connection can carry another reply. Rejects if the reply could not be finished. */
  send(reply: Reply, { method, version }: Recipient, keepsAlive: boolean): Awaitable<boolean> {
    const { status, headers, body } = reply;
    if (typeof body === "string" && body.length <= SLICE) {
      const head = this.head(reply, `content-length: ${this.options.byteLength(body)}\r\n`, keepsAlive);
      // The usual reply is one string, in one write.
      if (typeof head !== "string") this.write(concatBytes([head, utf8Bytes(body)]));
      else if (this.isHolding && keepsAlive && !this.isBlocked) {
        this.held = head + body;
        this.isBlocked = true;
      } else this.write(head + body);
      return keepsAlive;
    }
    const stated = valuesOf(headers["content-length"])[0];
    if (body === null) {
      const length = method === "HEAD" || status === 204 || status === 304 ? stated : "0";
      this.write(this.head(reply, length === undefined ? "" : `content-length: ${length}\r\n`, keepsAlive));
      return keepsAlive;
    }
    if (!isStream(body)) {
      const bytes = toBytes(body);
      const head = this.head(reply, `content-length: ${bytes.length}\r\n`, keepsAlive);
      if (bytes.length > SLICE)
        return this.sendPieces(head, [bytes], false, bytes.length).then(() => keepsAlive);
      this.write(concatBytes([toBytes(head), bytes]));
      return keepsAlive;
    }
    const length = /^\d+$/.test(stated ?? "") ? Number(stated) : undefined;
    const isChunked = length === undefined && version !== "HTTP/1.0";
    // HTTP/1.0 has no chunks, so there only the close can end a stream of unknown length.
    const goesOn = keepsAlive && (isChunked || length !== undefined);
    const lengthLine = length === undefined ? "" : `content-length: ${length}\r\n`;
    const head = this.head(reply, isChunked ? "transfer-encoding: chunked\r\n" : lengthLine, goesOn);
    const pieces = body instanceof SegmentedText ? body.pieces(this.reusingBuffer()) : body;
    return this.sendPieces(head, pieces, isChunked, length, reply.trailers).then(() => goesOn);
  }

  /** Writes the few bytes of a fault as they come, with no framing. */
  async sendRaw(pieces: AsyncIterable<Uint8Array> | Iterable<Uint8Array>): Promise<void> {
    for await (const piece of pieces) this.write(piece);
  }

  /** Text if it is ASCII. Header values have a character per byte, which UTF-8 would garble. */
  private head({ status, headers }: Reply, framing: string, keepsAlive: boolean): string | Uint8Array {
    let text = `HTTP/1.1 ${status} ${REASONS[status] ?? ""}\r\n${framing}`;
    let isAscii = true;
    for (const name in headers) {
      if (name === "content-length" || name === "connection" || name === "transfer-encoding") continue;
      const values = headers[name];
      if (typeof values === "string" && !NOT_PLAIN.test(values)) text += `${name}: ${values}\r\n`;
      else {
        isAscii = false;
        // The reader lets control characters through, and CORS reflects some of what it was sent.
        for (const value of valuesOf(values)) text += `${name}: ${value.replace(NOT_ALLOWED, " ")}\r\n`;
      }
    }
    if (headers.date === undefined) text += currentDateLine(this.options.clock.now());
    text += keepsAlive ? "connection: keep-alive\r\n\r\n" : "connection: close\r\n\r\n";
    return isAscii ? text : latin1Bytes(text);
  }

  private async sendPieces(
    head: string | Uint8Array,
    pieces: AsyncIterable<Uint8Array | string> | Iterable<Uint8Array>,
    isChunked: boolean,
    length: number | undefined,
    trailers: ReplyHeaders = {},
  ): Promise<void> {
    this.transport.cork?.();
    this.write(head);
    let sent = 0;
    let sinceBreak = 0;
    for await (const piece of pieces) {
      const bytes = toBytes(piece);
      sent += bytes.length;
      // More would be taken for the start of the next reply.
      if (length !== undefined && sent > length)
        throw new Error("A reply's stream is longer than its Content-Length");
      for (let at = 0; at < bytes.length && !this.isClosed; at += SLICE) {
        const slice = bytes.subarray(at, at + SLICE);
        this.write(isChunked ? chunk(slice) : slice);
        if (this.isBlocked) await this.untilDrained();
      }
      // A stream that never waits, to a client that keeps up, would let no other connection have a turn.
      sinceBreak += bytes.length + 1024;
      if (sinceBreak > 16 * SLICE) {
        sinceBreak = 0;
        await this.options.clock.sleep(1);
      }
      if (this.isClosed) throw clientLeft();
    }
    if (length !== undefined && sent < length)
      throw new Error("A reply's stream is shorter than its Content-Length");
    if (isChunked) this.write(lastChunk(trailers));
  }

  /**
   * Gives out one buffer again and again, whenever the kernel has taken what was in it. V8 collects its whole
   * heap for every few dozen megabytes of new buffers.
   */
  private reusingBuffer(): (size: number) => Uint8Array {
    let buffer = NO_BYTES;
    return (size) => {
      if (buffer.length < size || this.transport.backlog() > 0) buffer = new Uint8Array(size);
      return buffer.subarray(0, size);
    };
  }

  private untilDrained(): Promise<void> | undefined {
    if (this.isClosed) return undefined;
    return new Promise((resolve) => {
      this.wake = resolve;
    });
  }
}

function toBytes(data: string | Uint8Array): Uint8Array {
  return typeof data === "string" ? utf8Bytes(data) : data;
}

const LINE_END = latin1Bytes("\r\n");

function chunk(bytes: Uint8Array): Uint8Array {
  return concatBytes([latin1Bytes(`${bytes.length.toString(16)}\r\n`), bytes, LINE_END]);
}

function lastChunk(trailers: ReplyHeaders): Uint8Array {
  const lines = Object.entries(trailers).flatMap(([name, values]) =>
    valuesOf(values).map((value) => `${name}: ${value.replace(NOT_ALLOWED, " ")}\r\n`),
  );
  return latin1Bytes(`0\r\n${lines.join("")}\r\n`);
}

/** Made once a second. */
function currentDateLine(now: number): string {
  const second = Math.floor(now / 1000);
  if (second !== dateSecond) {
    dateSecond = second;
    dateLine = `date: ${new Date(now).toUTCString()}\r\n`;
  }
  return dateLine;
}
