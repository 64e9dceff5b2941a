import { type ConnectionFacts, clientLeft, type OnProgress } from "@wirebin/core";
import { FetchIncoming, localEnd } from "@wirebin/server";

export class DenoIncoming extends FetchIncoming {
  readonly hidesBody: boolean = this.method === "GET" || this.method === "HEAD";
  /** Deno also speaks HTTP/2, and does not say which version a request came in. */
  readonly mayOmitLength: boolean = !this.hidesBody;
  private readonly info: Deno.ServeHandlerInfo<Deno.NetAddr>;
  private readonly listening: Deno.NetAddr;
  private isReadWhole = false;

  constructor(
    request: Request,
    info: Deno.ServeHandlerInfo<Deno.NetAddr>,
    scheme: "http" | "https",
    listening: Deno.NetAddr,
  ) {
    super(request, scheme);
    this.info = info;
    this.listening = listening;
  }

  /** Deno cuts a #fragment off the end of the target, and drops some repeated header lines. */
  get mayDiffer(): readonly string[] {
    const endOfTarget = this.target.includes("?") ? "query_string" : "path";
    return this.mayHideUnannouncedBody() ? [endOfTarget, "headers", "body_bytes"] : [endOfTarget, "headers"];
  }

  peerAddress(): string {
    return this.info.remoteAddr.hostname;
  }

  peerPort(): number {
    return this.info.remoteAddr.port;
  }

  connection(): ConnectionFacts {
    return localEnd(this.listening.hostname, this.listening.port);
  }

  /** The body, if some of it may still be on its way. */
  unreadBody(): ReadableStream<Uint8Array> | undefined {
    const { request, headers } = this;
    if (this.isReadWhole || !(headers["content-length"] ?? headers["transfer-encoding"])) return undefined;
    // Reading would tell a client that awaits "100 Continue" to send the body after all.
    if (headers.expect !== undefined && !request.bodyUsed) return undefined;
    return request.body && !request.body.locked ? request.body : undefined;
  }

  /** Reads into a buffer of the right size: `request.bytes` shows no progress, and `chunks` takes 64 KiB a read. */
  async bytes(length: number, onProgress: OnProgress): Promise<Uint8Array> {
    this.isReadWhole = true;
    const reader = this.request.body?.getReader({ mode: "byob" });
    // With a byte to spare, for the read that finds the end.
    let body = new Uint8Array(length + 1).subarray(0, 0);
    while (reader) {
      const size = body.length;
      const { done, value } = await reader.read(new Uint8Array(body.buffer, size));
      if (!value) throw clientLeft();
      body = new Uint8Array(value.buffer, 0, size + value.length);
      if (done) break;
      if (body.length < length) onProgress(body.length);
    }
    return body;
  }

  /** Without `no-legacy-abort` it also aborts after a successful reply, when nothing waits on it. */
  signal(): AbortSignal {
    return this.request.signal;
  }
}
