import type { AddressInfo, Socket } from "node:net";
import type { TlsFacts } from "@wirebin/core";
import { type Accept, type ListenTcp, WIRE_PROTOCOLS } from "./listener.ts";
import { tcpResetOf } from "./tcp-reset.ts";
import { forgiveBadSignature, nodeTlsOptions, tlsFactsOf } from "./tls-facts.ts";

/** TCP and TLS through `node:net` and `node:tls`, for the runtimes that bring nothing better. */
export const listenWithNodeNet: ListenTcp = async ({ host, port, tls, handshakeTimeoutMs }, accept) => {
  const options = { allowHalfOpen: true, noDelay: true };
  const server = tls
    ? process
        .getBuiltinModule("node:tls")
        .createServer(
          {
            ...options,
            ...nodeTlsOptions(tls),
            ALPNProtocols: WIRE_PROTOCOLS,
            handshakeTimeout: handshakeTimeoutMs,
          },
          (socket) => attach(socket, accept, () => tlsFactsOf(socket, tls)),
        )
        .on("tlsClientError", (_error, socket) => socket.destroy())
    : process.getBuiltinModule("node:net").createServer(options, (socket) => attach(socket, accept));
  if (tls?.asksForCertificate) server.prependListener("secureConnection", forgiveBadSignature);
  await new Promise<void>((resolve, reject) =>
    server.on("error", reject).listen({ host, port, backlog: 4096 }, resolve),
  );
  return { port: (server.address() as AddressInfo).port, close: async () => void server.close() };
};

function attach(socket: Socket, accept: Accept, tls?: () => TlsFacts): void {
  const { remoteAddress: peerAddress, remotePort: peerPort, localAddress, localPort } = socket;
  const isSecure = tls !== undefined;
  const events = accept({
    addresses: { peerAddress, peerPort, localAddress, localPort },
    isSecure,
    tls,
    write: (data) => socket.write(data),
    pause: () => socket.pause(),
    resume: () => socket.resume(),
    end: () => socket.end(),
    reset: tcpResetOf(socket),
    destroy: () => socket.destroy(),
  });
  socket
    .on("data", (bytes: Uint8Array) => events.data(bytes))
    .on("drain", () => events.drain())
    .on("end", () => events.end())
    .on("finish", () => events.finish())
    .on("close", () => events.close())
    // "close" follows, and a client that resets its connection is no fault of ours.
    .on("error", () => {});
}
