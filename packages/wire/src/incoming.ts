import {
  type AsSent,
  addHeader,
  base64,
  type ConnectionFacts,
  type Dict,
  dict,
  FAULTS,
  type Fault,
  HttpError,
  type Incoming,
  json,
  type Reply,
  readByteString,
  type Warning,
} from "@wirebin/core";
import type { BodyStream } from "./body-stream.ts";
import { MAX_HEAD } from "./head.ts";
import type { ProxyHeader } from "./proxy-protocol.ts";
import type { Field, Report } from "./report.ts";
import type { Transport } from "./transport.ts";

const FAULTS_WITHOUT_RESET = FAULTS.filter((fault) => fault !== "reset");

/** The connection that a request came on. */
export interface Origin {
  readonly transport: Transport;
  readonly id: number;
  proxy: ProxyHeader | undefined;
}

/** What is known of a connection, for the request at this place on it. */
export function connectionFacts(origin: Origin, httpVersion: string, request: number): ConnectionFacts {
  const { transport, id, proxy = null } = origin;
  const { localAddress, localPort } = transport.addresses;
  return { httpVersion, localAddress, localPort, id, request, proxyProtocol: proxy, tls: transport.tls?.() };
}

/** A report as the app takes it. */
export class WireIncoming implements Incoming {
  readonly method: string;
  readonly target: string;
  readonly headers: Dict<string> = dict();
  readonly scheme: "http" | "https";
  readonly hidesBody: boolean = false;
  readonly wholeBody: Uint8Array | undefined;
  readonly refusal: HttpError | undefined;
  readonly report: Report;
  readonly origin: Origin;
  /** Its place among the connection's requests, from 1. */
  readonly number: number;
  /** Undefined if the body is in the report. */
  readonly stream: BodyStream | undefined;
  private left: AbortController | undefined;
  private hasLeft = false;

  constructor(report: Report, origin: Origin, number: number, stream?: BodyStream) {
    this.method = report.method || "-";
    this.target = readByteString(report.target) || "-";
    this.scheme = origin.transport.isSecure ? "https" : "http";
    this.wholeBody = stream ? undefined : report.body;
    this.report = report;
    this.origin = origin;
    this.number = number;
    this.stream = stream;
    this.refusal = report.refusal && new RefusedRequest(report, this);
    for (const { key, value } of report.headers) addHeader(this.headers, key, value);
  }

  get isUnusual(): boolean {
    return this.report.warnings.length > 0 || this.report.trailers.length > 0;
  }

  get faults(): readonly Fault[] {
    return this.origin.transport.reset ? FAULTS : FAULTS_WITHOUT_RESET;
  }

  get maxHeadBytes(): number {
    return MAX_HEAD;
  }

  get sendsTrailers(): boolean {
    return this.report.version !== "HTTP/1.0";
  }

  peerAddress(): string | undefined {
    return this.origin.transport.addresses.peerAddress;
  }

  peerPort(): number | undefined {
    return this.origin.transport.addresses.peerPort;
  }

  connection(): ConnectionFacts {
    return connectionFacts(this.origin, this.report.version, this.number);
  }

  signal(): AbortSignal {
    this.left ??= new AbortController();
    if (this.hasLeft) this.left.abort();
    return this.left.signal;
  }

  /** For the connection to call when the client has left. */
  abort(): void {
    this.hasLeft = true;
    this.left?.abort();
  }

  asSent(): AsSent {
    const { report } = this;
    return {
      target: this.target,
      version: report.version,
      header_lines: report.headers.map(pair),
      trailers: report.trailers.map(pair),
      warnings: sortedWarnings(report),
    };
  }

  /** The fields that a report and a refusal both have. */
  rawFields({ raw }: Report = this.report): object {
    const { id, proxy } = this.origin;
    return { raw_base64: base64(raw), connection: { id, request: this.number }, proxy_protocol: proxy };
  }

  chunks(): AsyncIterable<Uint8Array> {
    return this.stream ?? this.wholeAsChunks();
  }

  private async *wholeAsChunks(): AsyncGenerator<Uint8Array> {
    if (this.refusal) throw this.refusal;
    yield this.report.body;
  }
}

/** The error for a request that cannot be read on. Its reply has the place, and the bytes so far. */
export class RefusedRequest extends HttpError {
  private readonly report: Report;
  private readonly incoming: WireIncoming;

  constructor(report: Report, incoming: WireIncoming) {
    const { status, message } = report.refusal as NonNullable<Report["refusal"]>;
    super(status, message, { headers: status === 503 ? { "retry-after": "1" } : {} });
    this.report = report;
    this.incoming = incoming;
  }

  override toReply(): Reply {
    const { report, status, message, headers } = this;
    const warnings = report.warnings.length > 0 ? sortedWarnings(report) : undefined;
    const fields = {
      error: message,
      offset: report.refusal?.offset,
      ...this.incoming.rawFields(report),
      warnings,
    };
    return { ...json(fields, { status, headers }), logNote: message };
  }
}

function sortedWarnings({ warnings }: Report): Warning[] {
  return warnings.toSorted((a, b) => a.offset - b.offset);
}

function pair({ name, value }: Field): [string, string] {
  return [readByteString(name), readByteString(value)];
}
