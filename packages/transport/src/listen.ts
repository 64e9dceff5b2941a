import { type ConnectionOptions, WireServer } from "@wirebin/wire";
import { afterEvents } from "./end-of-turn.ts";
import { Http2Connection } from "./http2/session.ts";
import type { Listener, ListenTcp, TcpOptions } from "./listener.ts";

/** Opens a port that `packages/wire` serves. */
export async function listenOnWire(
  listenTcp: ListenTcp,
  address: TcpOptions,
  { speaksHttp2, ...options }: ConnectionOptions & { readonly speaksHttp2: boolean },
): Promise<Listener> {
  const http2: ConnectionOptions["http2"] = (origin, unread) => new Http2Connection(origin, unread, options);
  const server = new WireServer({ ...options, http2: speaksHttp2 ? http2 : undefined }, afterEvents);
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
