import { type ConnectionOptions, WireServer } from "@wirebin/wire";
import type { Listener, ListenTcp, TcpOptions } from "../runtime.ts";

/** Opens a port that `packages/wire` serves. */
export async function listenOnWire(
  listenTcp: ListenTcp,
  address: TcpOptions,
  options: ConnectionOptions,
): Promise<Listener> {
  const server = new WireServer(options);
  const listener = await listenTcp(address, (transport) => server.accept(transport));
  return {
    port: listener.port,
    async close() {
      await listener.close();
      await server.stop();
    },
    destroy: () => server.destroy(),
  };
}
