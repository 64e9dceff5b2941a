import type { AddressInfo, Socket } from "node:net";
import type { Transport } from "@wirebin/wire";
import type { Accept, ListenTcp } from "./listener.ts";
import { addressesOf, tlsAcceptor } from "./node-tls.ts";
import { tcpResetOf } from "./tcp-reset.ts";
import { tlsFactsOf } from "./tls-facts.ts";

/** TCP and TLS through `node:net` and `node:tls`, for the runtimes that bring nothing better. */
export const listenWithNodeNet: ListenTcp = async (options, accept) => {
  const { host, port, tls } = options;
  const onConnection = tls
    ? tlsAcceptor(tls, options, (socket, proxy) =>
        attach(socket, accept, { proxy, tls: () => tlsFactsOf(socket, tls) }),
      )
    : (socket: Socket) => attach(socket, accept);
  const server = process
    .getBuiltinModule("node:net")
    .createServer({ allowHalfOpen: true, noDelay: true }, onConnection);
  await new Promise<void>((resolve, reject) =>
    server.on("error", reject).listen({ host, port, backlog: 4096 }, resolve),
  );
  return { port: (server.address() as AddressInfo).port, close: async () => void server.close() };
};

function attach(socket: Socket, accept: Accept, secure?: Pick<Transport, "proxy" | "tls">): void {
  const events = accept({
    addresses: addressesOf(socket),
    isSecure: secure !== undefined,
    proxy: secure?.proxy,
    tls: secure?.tls,
    write: (data) => socket.write(data),
    backlog: () => socket.writableLength,
    bytesWritten: () => socket.bytesWritten,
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
