import type { AddressInfo } from "node:net";
import type { ListenTcp } from "../runtime.ts";
import { builtin } from "../system/builtin.ts";

/** Plain TCP through `node:net`, for the runtimes that bring nothing better. */
export const listenWithNodeNet: ListenTcp = async ({ host, port }, accept) => {
  const server = builtin("node:net").createServer({ allowHalfOpen: true, noDelay: true }, (socket) => {
    const chunks = socket.on("error", () => {}).iterator({ destroyOnReturn: false });
    accept({
      peer: socket.remoteAddress,
      read: () => chunks.next().then(({ value }) => value),
      write: (bytes) =>
        new Promise((resolve, reject) => socket.write(bytes, (error) => (error ? reject(error) : resolve()))),
      end: () => socket.end(),
      destroy: () => socket.destroy(),
    });
  });
  await new Promise<void>((resolve, reject) => server.on("error", reject).listen({ host, port }, resolve));
  return { port: (server.address() as AddressInfo).port, close: async () => void server.close() };
};
