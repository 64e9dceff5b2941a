import type { ConnectionFacts } from "@wirebin/core";
import { FetchIncoming, localEnd } from "@wirebin/server";
import type { Server } from "bun";

/** Bun hands over a parsed URL, and no sign of what the parser has rewritten. */
const MAY_DIFFER = ["path", "query_string"];

export class BunIncoming extends FetchIncoming {
  readonly hidesBody: boolean = this.method === "GET" || this.method === "HEAD" || this.method === "TRACE";
  readonly mayDiffer: readonly string[] = MAY_DIFFER;
  private readonly server: Server<unknown>;
  private readonly waitSeconds: number;

  constructor(request: Request, server: Server<unknown>, scheme: "http" | "https", waitSeconds: number) {
    // Twice as fast as iterating, but it gives Set-Cookie as an array.
    const headers = request.headers.toJSON();
    super(request, scheme, "set-cookie" in headers ? undefined : headers);
    this.waitSeconds = waitSeconds;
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
    this.server.timeout(this.request, this.waitSeconds);
    return this.request.signal;
  }
}
