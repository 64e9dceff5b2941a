import type { OutgoingHttpHeaders, ServerHttp2Stream } from "node:http2";
import {
  type Clock,
  clientLeft,
  isStream,
  type Reply,
  type ReplyHeaders,
  utf8Bytes,
  valuesOf,
} from "@wirebin/core";

/** A body goes out piece by piece, so that a reader's progress shows. */
const SLICE = 64 * 1024;
const NOT_ALLOWED = /[^\t -~\x80-\xff]/g;
/** HTTP/2 forbids the headers that are about an HTTP/1 connection (RFC 9113, section 8.2.2). */
const HTTP1_ONLY = /^(connection|http2-settings|keep-alive|proxy-connection|te|transfer-encoding|upgrade)$/;
const BODILESS_STATUSES = [204, 205, 304];

/** Writes one stream's reply, no faster than the client reads it. */
export class StreamWriter {
  /** For how long the client has read none of what is waiting. Undefined while nothing waits. */
  blockedMs: number | undefined;
  /** Whether the reply has been handed over in full, or has been cut on purpose. */
  isDone: boolean = false;
  readonly stream: ServerHttp2Stream;
  private readonly clock: Clock;
  private isClosed = false;
  private wake: (() => void) | undefined;

  constructor(stream: ServerHttp2Stream, clock: Clock) {
    this.stream = stream;
    this.clock = clock;
  }

  /** For the session to call when the stream has closed. */
  closed(): void {
    this.isClosed = true;
    this.wake?.();
  }

  /** Rejects if the reply could not be finished. */
  async send({ status, headers, body, trailers }: Reply, method: string): Promise<void> {
    const stated = valuesOf(headers["content-length"])[0];
    const whole = typeof body === "string" ? utf8Bytes(body) : body;
    const isBodiless = method === "HEAD" || BODILESS_STATUSES.includes(status);
    let length = /^\d+$/.test(stated ?? "") ? Number(stated) : undefined;
    if (whole instanceof Uint8Array) length = whole.length;
    else if (whole === null && !isBodiless) length = 0;
    if (status === 204 || status === 205) length = undefined;

    const fields = toFields({ ...headers, "content-length": length === undefined ? [] : String(length) });
    const endStream = isBodiless || (length === 0 && !trailers);
    if (endStream || !this.isOpen()) {
      this.respond(status, fields, { endStream });
      if (isStream(body)) await body[Symbol.asyncIterator]().return?.();
      return this.finish();
    }
    if (trailers) {
      this.stream.once("wantTrailers", () => {
        if (this.isOpen()) withRepeats(toFields(trailers), (all) => this.stream.sendTrailers(all));
      });
    }
    this.respond(status, fields, { waitForTrailers: trailers !== undefined });
    if (whole instanceof Uint8Array && whole.length <= SLICE) this.stream.end(whole);
    else {
      await this.sendPieces(whole instanceof Uint8Array ? [whole] : (whole ?? []), length);
      this.stream.end();
    }
    this.finish();
  }

  respond(
    status: number,
    fields: OutgoingHttpHeaders,
    options: { endStream?: boolean; waitForTrailers?: boolean } = {},
  ): void {
    if (this.isOpen())
      withRepeats(fields, (all) => this.stream.respond({ ":status": status, ...all }, options));
  }

  /** Settles once the bytes have gone out, or the stream has closed. */
  async write(bytes: Uint8Array): Promise<void> {
    if (!this.isOpen()) return;
    this.blockedMs = 0;
    await new Promise<void>((resolve) => {
      this.wake = resolve;
      this.stream.write(bytes, () => resolve());
    });
    this.blockedMs = undefined;
  }

  /** Resets the stream with INTERNAL_ERROR. `close` would first end the body, which then looks complete. */
  cut(): void {
    this.isDone = true;
    this.stream.destroy(new Error("The reply was cut short"));
  }

  /** From here on, only the client keeps the stream open. */
  finish(): void {
    this.isDone = true;
    this.blockedMs = 0;
  }

  private isOpen(): boolean {
    return !this.isClosed && !this.stream.closed && !this.stream.destroyed;
  }

  private async sendPieces(
    pieces: AsyncIterable<Uint8Array | string> | Iterable<Uint8Array>,
    length: number | undefined,
  ): Promise<void> {
    let sent = 0;
    let sinceBreak = 0;
    for await (const piece of pieces) {
      const bytes = typeof piece === "string" ? utf8Bytes(piece) : piece;
      sent += bytes.length;
      if (length !== undefined && sent > length) break;
      for (let at = 0; at < bytes.length; at += SLICE) await this.write(bytes.subarray(at, at + SLICE));
      // A stream that never waits, to a client that keeps up, would let no other connection have a turn.
      sinceBreak += bytes.length + 1024;
      if (sinceBreak > 64 * SLICE) {
        sinceBreak = 0;
        await this.clock.sleep(1);
      }
      if (!this.isOpen()) throw clientLeft();
    }
    if (length !== undefined && sent !== length)
      throw new Error(`A reply's stream is ${sent > length ? "longer" : "shorter"} than its Content-Length`);
  }
}

/** A reply's headers, as far as HTTP/2 can carry them. */
export function toFields(headers: ReplyHeaders): OutgoingHttpHeaders {
  return Object.fromEntries(
    Object.entries(headers).flatMap(([name, given]) => {
      const values = valuesOf(given).map((value) => value.replace(NOT_ALLOWED, " "));
      if (values.length === 0 || HTTP1_ONLY.test(name)) return [];
      return [[name, values.length === 1 ? values[0] : values]];
    }),
  );
}

/** `node:http2` refuses to repeat some fields, such as `etag`. Then the repeats are joined, as HTTP allows. */
function withRepeats(fields: OutgoingHttpHeaders, send: (fields: OutgoingHttpHeaders) => void): void {
  try {
    send(fields);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ERR_HTTP2_HEADER_SINGLE_VALUE") throw error;
    const joined = Object.entries(fields).map(([name, value]) => [
      name,
      Array.isArray(value) && name !== "set-cookie" ? value.join(", ") : value,
    ]);
    send(Object.fromEntries(joined));
  }
}
