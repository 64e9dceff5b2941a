/** What an engine knows of the connection that a request came on. What it cannot see is undefined. */
export interface ConnectionFacts {
  /** Such as `HTTP/1.1` or `HTTP/2`. */
  readonly httpVersion?: string;
  readonly localAddress?: string;
  readonly localPort?: number;
  /** Counts a port's connections from 1. */
  readonly id?: number;
  /** The request's place among those of its connection, from 1. */
  readonly request?: number;
  /** Null if the engine would have seen a PROXY header, and there was none. */
  readonly proxyProtocol?: object | null;
  /** Only for a connection with TLS. */
  readonly tls?: TlsFacts;
}

/** Null means that there is none, and undefined that the engine cannot see it. */
export interface TlsFacts {
  readonly version?: string;
  readonly cipher?: string;
  readonly alpn?: string | null;
  readonly server_name?: string | null;
  readonly client_certificate?: object | null;
}
