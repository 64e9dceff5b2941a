import { once } from "node:events";
import { createServer, type IncomingMessage, request, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { onTestFinished } from "vitest";

export interface MockProxy {
  readonly url: string;
  /** The target of each request so far. */
  readonly targets: readonly string[];
}

/** Sees each request first, with its number from 1. It may change `rawHeaders`, or deal with the request and give true. */
export type Meddle = (incoming: IncomingMessage, outgoing: ServerResponse, number: number) => unknown;

/**
 * A proxy that nobody could recognise. It streams both ways, takes its backends in turn, and leaves a
 * WebSocket handshake hanging. It lasts until the end of the test.
 */
export async function mockProxy(
  backends: readonly string[],
  meddle: Meddle = () => false,
): Promise<MockProxy> {
  const targets: string[] = [];
  const server = createServer({ maxHeaderSize: 2 ** 20 }, (incoming, outgoing) => {
    const number = targets.push(incoming.url ?? "");
    if (meddle(incoming, outgoing, number) === true) return;
    const { hostname: host, port } = new URL(String(backends[number % backends.length]));
    const { method, url: path, rawHeaders: headers } = incoming;
    const upstream = request(
      { host, port, method, path, headers, agent: false, maxHeaderSize: 2 ** 20 },
      (reply) => {
        outgoing.writeHead(reply.statusCode ?? 502, reply.rawHeaders);
        reply.on("error", () => outgoing.destroy()).pipe(outgoing);
      },
    );
    upstream.on("error", () => (outgoing.headersSent ? outgoing.destroy() : outgoing.writeHead(502).end()));
    outgoing.on("close", () => upstream.destroy());
    incoming.pipe(upstream);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, targets };
}
