import type { ServerHttp2Stream } from "node:http2";
import {
  type AsSent,
  addHeader,
  type ConnectionFacts,
  clientLeft,
  type Dict,
  dict,
  type Fault,
  type Incoming,
  NO_BYTES,
  readByteString,
  type Warning,
} from "@wirebin/core";
import { BodyStream, connectionFacts, type Origin } from "@wirebin/wire";
import { STREAM_FAULTS } from "./faults.ts";
import { withoutOuterBlanks } from "./fields.ts";

type Line = readonly [name: string, value: string];

import { MAX_HEADER_BYTES } from "./limits.ts";

/** What a stream began with. */
export interface Opening {
  /** Names and values by turns, with one character per byte. */
  readonly rawHeaders: readonly string[];
  readonly hasBody: boolean;
  /** Its place among the connection's requests, from 1. */
  readonly number: number;
}

const VERSION = "HTTP/2";
/** `node:http2` may drop a field that HTTP/2 forbids, and `host` is filled in from `:authority`. */
const MAY_DIFFER = ["headers", "header_lines", "trailers"];
/** So much is taken in before a handler asks, so that a request's end is seen if a reset follows it. */
const READ_AHEAD = 64 * 1024;

/** An HTTP/2 stream's request, as the app takes it. */
export class Http2Incoming implements Incoming {
  readonly method: string;
  readonly target: string;
  readonly headers: Dict<string> = dict();
  readonly scheme: "http" | "https";
  readonly hidesBody: boolean = false;
  readonly mayOmitLength: boolean = true;
  readonly mayDiffer: readonly string[] = MAY_DIFFER;
  readonly maxHeadBytes: number = MAX_HEADER_BYTES;
  readonly sendsTrailers: boolean;
  readonly faults: readonly Fault[] = STREAM_FAULTS;
  readonly wholeBody: Uint8Array | undefined;
  private readonly stream: ServerHttp2Stream;
  private readonly origin: Origin;
  private readonly number: number;
  private readonly lines: readonly Line[];
  private readonly body = new BodyStream(() => this.readOn());
  private readonly left = new AbortController();
  private trailers: readonly Line[] = [];
  private owesContinue: boolean;
  private isDiscarding = false;

  constructor(stream: ServerHttp2Stream, origin: Origin, { rawHeaders, hasBody, number }: Opening) {
    this.stream = stream;
    this.origin = origin;
    this.number = number;
    this.lines = toLines(rawHeaders);
    const pseudo: Dict<string> = dict();
    for (const [name, value] of this.lines) addHeader(name[0] === ":" ? pseudo : this.headers, name, value);
    const authority = pseudo[":authority"];
    if (authority !== undefined) this.headers.host ??= authority;
    this.method = pseudo[":method"] ?? "-";
    // A CONNECT has no path.
    this.target = readByteString(pseudo[":path"] ?? authority ?? "-");
    this.scheme = origin.transport.isSecure ? "https" : "http";
    this.sendsTrailers = this.method !== "HEAD";
    this.wholeBody = hasBody ? undefined : NO_BYTES;
    this.owesContinue = hasBody && this.headers.expect?.toLowerCase() === "100-continue";
    if (hasBody) this.receiveBody();
    else this.body.end("complete");
  }

  /** Whether the client has yet to end the request. */
  get isArriving(): boolean {
    return !this.wholeBody && !this.stream.readableEnded;
  }

  get isUnusual(): boolean {
    return this.trailers.length > 0;
  }

  peerAddress(): string | undefined {
    return this.origin.transport.addresses.peerAddress;
  }

  peerPort(): number | undefined {
    return this.origin.transport.addresses.peerPort;
  }

  connection(): ConnectionFacts {
    return connectionFacts(this.origin, VERSION, this.number);
  }

  asSent(): AsSent {
    return {
      target: this.target,
      version: VERSION,
      header_lines: this.lines.map(readLine),
      trailers: this.trailers.map(readLine),
      warnings: blankWarnings([...this.lines, ...this.trailers]),
    };
  }

  signal(): AbortSignal {
    return this.left.signal;
  }

  chunks(): AsyncIterable<Uint8Array> {
    return this.body;
  }

  /** To be called when the stream has closed before its reply was complete. */
  abort(): void {
    this.body.end(clientLeft());
    this.left.abort();
  }

  /** Drops the rest of the body, so that the client can finish sending. */
  discardBody(): void {
    this.isDiscarding = true;
    this.body.discard();
    this.stream.resume();
  }

  private receiveBody(): void {
    const { stream, body } = this;
    let received = 0;
    stream
      .on("data", (piece: Uint8Array) => {
        body.push(piece);
        received += piece.length;
        if (body.isFull || (received > READ_AHEAD && !body.isWanted && !this.isDiscarding)) stream.pause();
      })
      .on("trailers", (_fields: unknown, _flags: number, rawTrailers: string[] = []) => {
        this.trailers = toLines(rawTrailers);
      })
      // A stream that was reset ends too, and its body must not look complete.
      .on("end", () =>
        body.end(stream.closed || stream.aborted || stream.rstCode ? clientLeft() : "complete"),
      );
  }

  private readOn(): void {
    const { stream } = this;
    if (this.owesContinue && this.body.isWanted && !stream.headersSent && !stream.closed) {
      this.owesContinue = false;
      stream.additionalHeaders({ ":status": 100 });
    }
    stream.resume();
  }
}

function toLines(raw: readonly string[]): Line[] {
  const lines: Line[] = [];
  for (let at = 0; at < raw.length; at += 2) lines.push([raw[at] as string, raw[at + 1] as string]);
  return lines;
}

/** Warns of the first value that begins or ends with a space or a tab. */
function blankWarnings(lines: readonly Line[]): Warning[] {
  const [name] = lines.find(([, value]) => withoutOuterBlanks(value) !== value) ?? [];
  if (name === undefined) return [];
  const message = `The value of ${name} begins or ends with a blank, so other HTTP/2 servers may drop the field or refuse the request (RFC 9113, section 8.2.1)`;
  return [{ code: "blank_around_value", message }];
}

function readLine([name, value]: Line): Line {
  return [readByteString(name), readByteString(value)];
}
