import { addHeader, type Dict, dict, type Incoming, readByteString } from "@wirebin/core";
import type { ProxyHeader } from "./proxy-protocol.ts";
import type { Report } from "./report.ts";

/** The connection that a request came on. */
export interface Origin {
  readonly peer: string | undefined;
  readonly id: number;
  /** Counts from 1. */
  readonly request: number;
  readonly proxy: ProxyHeader | undefined;
}

/** A report as the core takes it, so that the echo, the log and the guards serve this port too. */
export class WireIncoming implements Incoming {
  readonly method: string;
  readonly target: string;
  readonly headers: Dict<string> = dict();
  readonly scheme: "http" = "http";
  readonly hidesBody: boolean;
  readonly wholeBody: Uint8Array;
  readonly report: Report;
  readonly origin: Origin;

  constructor(report: Report, origin: Origin) {
    this.method = report.method || "-";
    this.target = readByteString(report.target) || "-";
    this.hidesBody = report.refusal !== undefined;
    this.wholeBody = report.body;
    this.report = report;
    this.origin = origin;
    for (const { name, value } of report.headers) {
      addHeader(
        this.headers,
        readByteString(name).replace(/[A-Z]+/g, (letters) => letters.toLowerCase()),
        value,
      );
    }
  }

  peerAddress(): string | undefined {
    return this.origin.peer;
  }

  /** Nothing on this port waits, so nothing has to be aborted. */
  signal(): AbortSignal {
    return new AbortController().signal;
  }

  async bytes(): Promise<Uint8Array> {
    return this.report.body;
  }

  async *chunks(): AsyncGenerator<Uint8Array> {
    yield this.report.body;
  }
}
