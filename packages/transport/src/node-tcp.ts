import type { AddressInfo, Socket } from "node:net";
import type { TlsFacts } from "@wirebin/core";
import type { Addresses } from "@wirebin/wire";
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

export function addressesOf(socket: Socket): Addresses {
  const { remoteAddress: peerAddress, remotePort: peerPort, localAddress, localPort } = socket;
  return { peerAddress, peerPort, localAddress, localPort };
}

function attach(socket: Socket, accept: Accept, tls?: () => TlsFacts): void {
  const isSecure = tls !== undefined;
  const events = accept({
    addresses: addressesOf(socket),
    isSecure,
    tls,
    write: (data) => socket.write(data),
    backlog: () => socket.writableLength,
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
    // A client that resets its connection or garbles TLS is no fault of ours. Node stays open after the latter.
    .on("error", () => socket.destroy());
}
