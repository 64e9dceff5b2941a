import type { ConnectionFacts } from "@wirebin/core";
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

  override bytes(): Promise<Uint8Array> {
    this.isReadWhole = true;
    return super.bytes();
  }

  /** Without `no-legacy-abort` it also aborts after a successful reply, when nothing waits on it. */
  signal(): AbortSignal {
    return this.request.signal;
  }
}
