import type { IncomingMessage, ServerResponse } from "node:http";
import {
  addHeader,
  type ConnectionFacts,
  clientLeft,
  concatBytes,
  type Dict,
  dict,
  FAULTS,
  type Fault,
  type HttpError,
  type Incoming,
  type OnProgress,
} from "@wirebin/core";
import { MAX_HEAD_BYTES } from "./parser-error.ts";

export class NodeIncoming implements Incoming {
  readonly method: string;
  readonly target: string;
  readonly headers: Dict<string> = dict();
  readonly scheme: "http" | "https";
  readonly hidesBody: boolean = false;
  readonly faults: readonly Fault[] = FAULTS;
  /** The client waits for "100 Continue", which is sent only once the body is wanted. */
  awaitsContinue: boolean = false;
  connection?: () => ConnectionFacts;
  refusal: HttpError | undefined;
  readonly message: IncomingMessage;
  readonly response: ServerResponse;
  private left: AbortController | undefined;

  constructor(message: IncomingMessage, response: ServerResponse) {
    this.method = message.method ?? "";
    this.target = message.url ?? "";
    this.scheme = "encrypted" in message.socket ? "https" : "http";
    this.message = message;
    this.response = response;
    // `message.headers` drops repeats of some names, such as Authorization.
    const lines = message.rawHeaders;
    for (let at = 0; at < lines.length; at += 2) {
      addHeader(this.headers, (lines[at] as string).toLowerCase(), lines[at + 1] as string);
    }
  }

  get maxHeadBytes(): number {
    return MAX_HEAD_BYTES;
  }

  get sendsTrailers(): boolean {
    return this.message.httpVersion === "1.1";
  }

  peerAddress(): string | undefined {
    return this.message.socket.remoteAddress;
  }

  peerPort(): number | undefined {
    return this.message.socket.remotePort;
  }

  signal(): AbortSignal {
    if (!this.left) {
      const left = new AbortController();
      this.left = left;
      if (this.message.socket.destroyed) left.abort();
      else this.response.once("close", () => this.response.writableFinished || left.abort());
    }
    return this.left.signal;
  }

  /** Fails the read of the body, whether it is under way or yet to come. */
  refuseBody(refusal: HttpError): void {
    this.refusal = refusal;
    // Not `destroy`, which would close the connection before the reply.
    if (this.message.listenerCount("error") > 0) this.message.emit("error", refusal);
  }

  bytes(length: number, onProgress: OnProgress): Promise<Uint8Array> {
    const { message } = this;
    if (message.destroyed) return Promise.reject(clientLeft());
    if (this.awaitsContinue) this.response.writeContinue();
    return new Promise((resolve, reject) => {
      const chunks: Uint8Array[] = [];
      let size = 0;
      message.on("data", (chunk: Uint8Array) => {
        chunks.push(chunk);
        size += chunk.length;
        if (size < length) onProgress(size);
      });
      message.on("end", () => resolve(concatBytes(chunks.splice(0))));
      message.on("error", reject);
    });
  }

  async *chunks(): AsyncGenerator<Uint8Array> {
    if (this.refusal) throw this.refusal;
    if (this.awaitsContinue) this.response.writeContinue();
    try {
      yield* this.message.iterator({ destroyOnReturn: false });
    } finally {
      // The rest is discarded: closing with unread bytes would reset the connection before the reply is read.
      this.message.resume();
    }
  }
}
