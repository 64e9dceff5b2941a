import type { Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import type { TLSSocket } from "node:tls";
import { bareAddress, concatBytes, latin1Bytes, latin1Text, utf8Bytes, utf8Text } from "@wirebin/core";
import { causeOf } from "../bin-client.ts";
import { type ConnectOptions, connect } from "../connect.ts";
import { type Field, ReplyReader, valuesNamed } from "./reply-reader.ts";

const CONNECT_TIMEOUT_MS = 10_000;
/** A large body is written in slices of this size. */
const SLICE_BYTES = 256 * 1024;
const FILLER = new Uint8Array(SLICE_BYTES).fill("a".charCodeAt(0));

/** A body is a row of these: text, bytes, so many letters, or a pause. */
export type Piece = string | Uint8Array | { readonly filler: number } | { readonly pauseMs: number };

/** A request, exactly as it is written. */
export interface RawRequest {
  readonly method: string;
  readonly target: string;
  readonly headers: readonly Field[];
  readonly body: readonly Piece[];
  /** How long nothing may happen, beyond the body's own pauses. */
  readonly patienceMs: number;
  /** The patience once the reply's head has come, if that is another. */
  readonly bodyPatienceMs?: number;
  /** Whether to send the rest of the body after an early 2xx. Any other complete reply ends the sending. */
  readonly sendsOnAfterSuccess?: boolean;
  /** After a 101: what to send, and the text whose return ends the exchange. */
  readonly afterUpgrade?: { readonly bytes: Uint8Array; readonly echo: string } | undefined;
}

export interface Failure {
  readonly kind: "unreachable" | "cut" | "silent";
  readonly cause: string;
  /** We cut the connection ourselves, since what came was no reply, or too long. */
  readonly isUnreadable?: true;
}

export interface Answer {
  /** 0 if no reply came. */
  readonly status: number;
  readonly headers: readonly Field[];
  /** One character per byte. */
  readonly body: string;
  /** Why the reply is not complete, if it is not. */
  readonly failure: Failure | undefined;
  /** From the start of the request to the end of the exchange. */
  readonly ms: number;
  /** From the first byte of the reply's body to the last. */
  readonly bodyMs: number;
}

/** A client's connection, for one request at a time. None of its methods rejects. */
export class Connection {
  /** Whether it can take another request. */
  isOpen = true;
  /** Our own end, once it is connected. */
  local: { readonly ip: string; readonly port: number | undefined } | undefined;
  /** Settles when it is connected, or with the reason why it is not. */
  readonly opening: Promise<string | undefined>;
  private readonly socket: Socket;
  private onData: (text: string) => void = () => {};
  private onClose: (error?: unknown) => void = () => {};

  constructor(url: URL, options: ConnectOptions) {
    let settle: (failure?: string) => void = () => {};
    this.opening = new Promise((resolve) => {
      settle = resolve;
    });
    const timer = setTimeout(
      () => closed(new Error(`no connection within ${CONNECT_TIMEOUT_MS / 1000} s`)),
      CONNECT_TIMEOUT_MS,
    );
    const closed = (error?: unknown): void => {
      clearTimeout(timer);
      settle(error ? causeOf(error) : "the connection closed");
      this.close();
      this.onClose(error);
    };
    this.socket = connect(url, options, () => {
      clearTimeout(timer);
      this.local = { ip: bareAddress(this.socket.localAddress ?? ""), port: this.socket.localPort };
      this.socket.setNoDelay(true);
      settle();
    });
    this.socket
      .on("data", (bytes: Uint8Array) => this.onData(latin1Text(bytes)))
      .on("error", closed)
      .on("end", () => closed())
      .on("close", () => closed());
  }

  /** What the handshake agreed on. Deno does not tell the version. */
  tls(): { version: string | null; alpn: string | null } {
    const socket = this.socket as Partial<TLSSocket>;
    return { version: socket.getProtocol?.() ?? null, alpn: socket.alpnProtocol || null };
  }

  /**
   * A peer may refuse a large body, and close before it is all sent. The next write then fails, and a socket
   * would destroy itself with the refusal unread. After this call, only a failed read ends the connection.
   */
  ignoreWriteErrors(): void {
    const write = this.socket._write.bind(this.socket);
    this.socket._write = (chunk, encoding, done) => write(chunk, encoding, () => done());
  }

  close(): void {
    this.isOpen = false;
    this.socket.destroy();
  }

  async exchange(request: RawRequest): Promise<Answer> {
    const cause = (await this.opening) ?? (this.isOpen ? undefined : "the connection closed");
    if (cause)
      return { status: 0, headers: [], body: "", failure: { kind: "unreachable", cause }, ms: 0, bodyMs: 0 };
    const reader = new ReplyReader(request.method);
    const startedAt = performance.now();
    const bodyTimes: number[] = [];
    const sending = new AbortController();
    let timer: ReturnType<typeof setTimeout> | undefined;
    const failure = await new Promise<Answer["failure"]>((finish) => {
      const waitOn = (extraMs = 0): void => {
        const ms = ((reader.status > 0 && request.bodyPatienceMs) || request.patienceMs) + extraMs;
        clearTimeout(timer);
        timer = setTimeout(
          () => finish({ kind: "silent", cause: `nothing within ${Math.round(ms / 1000)} s` }),
          ms,
        );
      };
      this.onClose = (error) => {
        if (!error) reader.end();
        finish(
          reader.isComplete
            ? undefined
            : { kind: "cut", cause: error ? causeOf(error) : "the connection closed" },
        );
      };
      this.onData = (text) => {
        const [status, size] = [reader.status, reader.body.length];
        try {
          reader.push(text);
        } catch (error) {
          return finish({ kind: "cut", cause: causeOf(error), isUnreadable: true });
        }
        if (reader.body.length > size) bodyTimes[Math.min(size, 1)] = performance.now();
        const upgrade = reader.status === 101 ? request.afterUpgrade : undefined;
        if (upgrade && status === 0) this.socket.write(upgrade.bytes);
        const sendsOn = request.sendsOnAfterSuccess && reader.status < 300;
        if (reader.isComplete && sendsOn) void written.then(() => finish(undefined));
        else if (reader.isComplete || (upgrade && reader.body.includes(upgrade.echo))) finish(undefined);
        // The head restarts the clock, but a body that drips does not: no reply of ours outlasts the patience.
        if (status === 0 && reader.status > 0) waitOn();
      };
      waitOn();
      const written = this.write(request, sending.signal, waitOn).catch(() => {});
    });
    clearTimeout(timer);
    sending.abort();
    this.onData = () => {};
    const { status, headers, body } = reader;
    if (failure || status !== 200 || /close/i.test(valuesNamed(headers, "connection").join())) this.close();
    const [first = 0, last = first] = bodyTimes;
    return { status, headers, body, failure, ms: performance.now() - startedAt, bodyMs: last - first };
  }

  /** Writes no faster than the peer reads, and rejects once the signal aborts. */
  private async write(
    { method, target, headers, body }: RawRequest,
    signal: AbortSignal,
    onProgress: (extraMs?: number) => void,
  ): Promise<void> {
    const put = async (bytes: Uint8Array): Promise<void> => {
      await new Promise((resolve) => this.socket.write(bytes, resolve));
      // A turn of the event loop, so that an early refusal is read before a failed write can hide it.
      if (bytes.length === SLICE_BYTES) await sleep(0);
      signal.throwIfAborted();
      onProgress();
    };
    const lines = headers.map(([name, value]) => `${name}: ${value}\r\n`).join("");
    // A small body goes with the head, as from most clients. HAProxy, for one, retries only a request that came whole.
    const pieces = body.map((piece) => (typeof piece === "string" ? utf8Bytes(piece) : piece));
    const [first] = pieces;
    const isSmall =
      first instanceof Uint8Array && (typeof body[0] === "string" || first.length < SLICE_BYTES);
    const head = utf8Bytes(`${method} ${target} HTTP/1.1\r\n${lines}\r\n`);
    await put(isSmall ? concatBytes([head, first]) : head);
    for (const piece of pieces.slice(Number(isSmall))) {
      if (piece instanceof Uint8Array)
        for (let at = 0; at < piece.length; at += SLICE_BYTES)
          await put(piece.subarray(at, at + SLICE_BYTES));
      else if ("filler" in piece)
        for (let left = piece.filler; left > 0; left -= SLICE_BYTES) await put(FILLER.subarray(0, left));
      else {
        onProgress(piece.pauseMs);
        await sleep(piece.pauseMs, undefined, { signal });
      }
    }
  }
}

/** The JSON of a reply, if it has any. */
export function jsonIn({ body }: Answer): unknown {
  try {
    return JSON.parse(utf8Text(latin1Bytes(body)) ?? "");
  } catch {
    return undefined;
  }
}
