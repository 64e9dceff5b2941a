import type { ConnectionFacts } from "@wirebin/core";
import { FetchIncoming, localEnd } from "@wirebin/server";
import type { Server } from "bun";
import { bunTimeout, type Timeouts } from "./timeouts.ts";

/** Bun hands over a parsed URL, and no sign of what the parser has rewritten. */
const MAY_DIFFER = ["path", "query_string"];

export class BunIncoming extends FetchIncoming {
  readonly hidesBody: boolean = this.method === "GET" || this.method === "HEAD" || this.method === "TRACE";
  readonly mayDiffer: readonly string[] = MAY_DIFFER;
  private readonly server: Server<unknown>;
  private readonly timeouts: Timeouts;
  private timeoutSeconds = 0;

  constructor(request: Request, server: Server<unknown>, scheme: "http" | "https", timeouts: Timeouts) {
    // Twice as fast as iterating, but it gives Set-Cookie as an array.
    const headers = request.headers.toJSON();
    super(request, scheme, "set-cookie" in headers ? undefined : headers);
    this.timeouts = timeouts;
    this.server = server;
  }

  peerAddress(): string | undefined {
    return this.server.requestIP(this.request)?.address;
  }

  peerPort(): number | undefined {
    return this.server.requestIP(this.request)?.port;
  }

  connection(): ConnectionFacts {
    return localEnd(this.server.hostname ?? "", this.server.port);
  }

  signal(): AbortSignal {
    // Whoever asks for the signal is about to wait, and Bun would close a connection that stays quiet.
    this.allow(this.timeouts.wait);
    return this.request.signal;
  }

  /** It shows no progress, but reading the body as a stream would make every small request much slower. */
  bytes(): Promise<Uint8Array> {
    return this.request.bytes();
  }

  override async *chunks(): AsyncGenerator<Uint8Array> {
    for await (const chunk of super.chunks()) {
      this.allow(this.timeouts.idle);
      yield chunk;
    }
  }

  /** Restarts Bun's timeout, with at least so many seconds. */
  allow(seconds: number): void {
    this.timeoutSeconds = Math.max(this.timeoutSeconds, seconds);
    this.server.timeout(this.request, bunTimeout(this.timeoutSeconds));
  }
}
