// TLS for the wire engine, through `node:tls`. A load balancer that passes TLS through sends its PROXY header
// first, in plain text. So a connection is accepted as plain TCP, and handed to a TLS server that never
// listens once that header, if any, has been taken off.
import type { Socket } from "node:net";
import type { TLSSocket } from "node:tls";
import { type Addresses, PreambleReader, type ProxyHeader } from "@wirebin/wire";
import { limitHandshake, MAX_TIMER_MS } from "./handshakes.ts";
import { type TcpOptions, type Tls, WIRE_PROTOCOLS } from "./listener.ts";
import { tcpBeneath } from "./tcp-reset.ts";
import { forgiveBadSignature, nodeTlsOptions } from "./tls-facts.ts";

const CLIENT_LEFT = "the client closed the connection";

interface Handshake {
  succeed(socket: TLSSocket): void;
  fail(cause: unknown): void;
}

/** Gives the function that takes a new TCP connection through its handshake. */
export function tlsAcceptor(
  tls: Tls,
  { handshakeTimeoutMs, onHandshakeError }: TcpOptions,
  onSecure: (socket: TLSSocket, proxy: ProxyHeader | undefined) => void,
): (tcp: Socket) => void {
  const server = process.getBuiltinModule("node:tls").createServer({
    ...nodeTlsOptions(tls),
    ALPNProtocols: WIRE_PROTOCOLS,
    // `limitHandshake` takes its place, and starts before the PROXY header.
    handshakeTimeout: MAX_TIMER_MS,
  });
  const handshakes = new WeakMap<Socket, Handshake>();
  server.on("secureConnection", (socket) => {
    if (tls.asksForCertificate) forgiveBadSignature(socket);
    const handshake = handshakes.get(tcpBeneath(socket));
    if (handshake) handshake.succeed(socket);
    else socket.destroy();
  });
  server.on("tlsClientError", (error: NodeJS.ErrnoException, socket) => {
    handshakes.get(tcpBeneath(socket))?.fail(error.code === "ECONNRESET" ? CLIENT_LEFT : error);
    socket.destroy();
  });

  return (tcp) => {
    const addresses = addressesOf(tcp);
    const preamble = new PreambleReader();
    let proxy: ProxyHeader | undefined;
    let hasBegun = false;
    const finish = (): void => {
      liftLimit();
      handshakes.delete(tcp);
    };
    const succeed = (socket: TLSSocket): void => {
      finish();
      socket.allowHalfOpen = true;
      onSecure(socket, proxy);
    };
    const fail = (cause: unknown): void => {
      if (!handshakes.has(tcp)) return;
      finish();
      // A health check connects, perhaps sends a PROXY header, and leaves. That is no failure.
      if (hasBegun) onHandshakeError(addresses, cause);
      tcp.destroy();
    };
    const leave = (): void => fail(CLIENT_LEFT);
    const read = (bytes: Uint8Array): void => {
      try {
        const start = preamble.push(bytes);
        if (!start) return;
        hasBegun = true;
        proxy = start.proxy;
        tcp.off("data", read).pause().unshift(start.rest);
        // Half a connection cannot finish a handshake.
        tcp.allowHalfOpen = false;
        server.emit("connection", tcp);
      } catch (error) {
        hasBegun = true;
        fail(error);
      }
    };
    const liftLimit = limitHandshake(handshakeTimeoutMs, fail);
    handshakes.set(tcp, { succeed, fail });
    tcp.on("data", read).on("end", leave).on("close", leave).on("error", fail);
  };
}

export function addressesOf(socket: Socket): Addresses {
  const { remoteAddress: peerAddress, remotePort: peerPort, localAddress, localPort } = socket;
  return { peerAddress, peerPort, localAddress, localPort };
}
