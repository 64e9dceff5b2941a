import { FetchIncoming } from "../fetch/incoming.ts";

/** The ways in which a host can tell of the peer: by hand, as Deno does, or with Bun's server. */
interface Connection {
  readonly peerAddress?: unknown;
  readonly remoteAddr?: { readonly hostname?: unknown; readonly port?: number };
  requestIP?(request: Request): { readonly address: string; readonly port?: number } | null;
}

/** A request that someone else's server has received, and that its middleware may have read. */
export class HostedIncoming extends FetchIncoming {
  readonly hidesBody: boolean;
  /** A `Request` that a program has built has a body, but no header that announces it. */
  readonly mayOmitLength: boolean;
  private readonly host: Connection | undefined;

  constructor(request: Request, connection: unknown) {
    super(request, request.url.startsWith("https:") ? "https" : "http");
    const isTaken = request.bodyUsed || request.body?.locked === true;
    this.hidesBody = isTaken || request.body === null;
    this.mayOmitLength = isTaken || request.body !== null;
    this.host = connection as Connection | undefined;
  }

  /** The host's server is unknown, and any that makes a `Request` may have rewritten the URL and the headers. */
  get mayDiffer(): readonly string[] {
    const fields = ["path", "query_string", "headers"];
    // With `mayOmitLength`, the echo warns of a hidden body anyway.
    return !this.mayOmitLength && this.mayHideUnannouncedBody() ? [...fields, "body_bytes"] : fields;
  }

  peerAddress(): string | undefined {
    const { host: connection, request } = this;
    const address =
      connection?.peerAddress ??
      connection?.remoteAddr?.hostname ??
      connection?.requestIP?.(request)?.address;
    return typeof address === "string" ? address : undefined;
  }

  peerPort(): number | undefined {
    return this.host?.remoteAddr?.port ?? this.host?.requestIP?.(this.request)?.port;
  }

  signal(): AbortSignal {
    return this.request.signal;
  }
}
