import type { OutgoingHttpHeaders, ServerHttp2Stream } from "node:http2";
import { type Clock, clientLeft, isStream, type Reply, utf8Bytes, valuesOf } from "@wirebin/core";
import { sendFields, toFields } from "./fields.ts";

/** A body goes out piece by piece, so that little of it waits in the library. */
const SLICE = 64 * 1024;
/** Pings get rarer as a reply grows, because nginx allows only 1,000 for each. */
const PINGS_AT_FULL_RATE = 128;
const BODILESS_STATUSES = [204, 205, 304];

/** Writes one stream's reply, no faster than the client reads it. */
export class StreamWriter {
  /** Whether it is up to the client to take the stream further. */
  isWaiting: boolean = false;
  /** Whether the reply has been handed over in full, or has been cut on purpose. */
  isDone: boolean = false;
  readonly stream: ServerHttp2Stream;
  private readonly clock: Clock;
  private readonly ping: () => void;
  private isClosed = false;
  private written = 0;
  private nextPingAt = SLICE;
  private wake: (() => void) | undefined;

  /** `ping` is called at intervals within a long body: `flow.ts` says why. */
  constructor(stream: ServerHttp2Stream, clock: Clock, ping: () => void) {
    this.ping = ping;
    this.stream = stream;
    this.clock = clock;
  }

  /** To be called when the stream has closed. */
  closed(): void {
    this.isClosed = true;
    this.wake?.();
  }

  /** Rejects if the reply could not be finished. */
  async send(
    { status, headers, body, trailers }: Reply,
    method: string,
    { hidesLength }: { hidesLength: boolean },
  ): Promise<void> {
    const stated = valuesOf(headers["content-length"])[0];
    const whole = typeof body === "string" ? utf8Bytes(body) : body;
    const isBodiless = method === "HEAD" || BODILESS_STATUSES.includes(status);
    let length = /^\d+$/.test(stated ?? "") ? Number(stated) : undefined;
    if (whole instanceof Uint8Array) length = whole.length;
    else if (whole === null && !isBodiless) length = 0;
    if (status === 204 || status === 205) length = undefined;

    const endStream = isBodiless || (length === 0 && !trailers);
    const announced = length === undefined || (hidesLength && !endStream) ? [] : String(length);
    const fields = toFields({ ...headers, "content-length": announced });
    if (endStream || !this.isOpen()) {
      // Bun closes the stream within `respond`, which must not look like a reset by the client.
      this.isDone = true;
      this.respond(status, fields, { endStream });
      if (isStream(body)) await body[Symbol.asyncIterator]().return?.();
      return this.finish();
    }
    if (trailers) {
      this.stream.once("wantTrailers", () => {
        if (this.isOpen())
          sendFields(this.stream, toFields(trailers), (all) => this.stream.sendTrailers(all));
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
      sendFields(this.stream, fields, (all) => this.stream.respond({ ":status": status, ...all }, options));
  }

  /** Settles once the bytes have gone out, or the stream has closed. */
  async write(bytes: Uint8Array): Promise<void> {
    if (!this.isOpen()) return;
    this.isWaiting = true;
    await new Promise<void>((resolve) => {
      this.wake = resolve;
      this.stream.write(bytes, () => resolve());
    });
    this.isWaiting = false;
    this.written += bytes.length;
    if (this.written < this.nextPingAt || !this.isOpen()) return;
    this.nextPingAt = this.written + Math.max(SLICE, this.written / PINGS_AT_FULL_RATE);
    this.ping();
  }

  /** Resets the stream with INTERNAL_ERROR. `close` would first end the body, which then looks complete. */
  cut(): void {
    this.isDone = true;
    this.stream.destroy(new Error("The reply was cut short"));
  }

  /** From here on, only the client keeps the stream open. */
  finish(): void {
    this.isDone = true;
    this.isWaiting = true;
  }

  isOpen(): boolean {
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
