import type { IncomingMessage } from "node:http";
import type { Socket } from "node:net";
import type { TLSSocket } from "node:tls";
import type { ConnectionFacts } from "@wirebin/core";
import { type Tls, tlsFactsOf } from "@wirebin/server";

/** Numbers a server's connections, and the requests on each. */
export class ConnectionCounter {
  private readonly counts = new WeakMap<Socket, { readonly id: number; requests: number }>();
  private readonly tls: Tls | undefined;
  private lastId = 0;

  constructor(tls: Tls | undefined) {
    this.tls = tls;
  }

  open(socket: Socket): { readonly id: number; requests: number } {
    const count = { id: ++this.lastId, requests: 0 };
    this.counts.set(socket, count);
    return count;
  }

  /** Counts a request. The facts are gathered only if an endpoint asks for them. */
  countRequest({ socket, httpVersion }: IncomingMessage): () => ConnectionFacts {
    const count = this.counts.get(socket) ?? this.open(socket);
    const request = ++count.requests;
    return () => ({
      httpVersion: `HTTP/${httpVersion}`,
      localAddress: socket.localAddress,
      localPort: socket.localPort,
      id: count.id,
      request,
      tls: this.tls && tlsFactsOf(socket as TLSSocket, this.tls),
    });
  }
}
