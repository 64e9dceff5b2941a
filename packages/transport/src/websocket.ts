import type { IncomingMessage } from "node:http";
import type { Duplex } from "node:stream";
import type { Upgrade } from "@wirebin/core";
import type { ConnectionOptions } from "@wirebin/wire";
import { toDuplex } from "./duplex.ts";
import type { Sockets } from "./sockets.ts";

/** How long a client has to answer a close. */
const CLOSE_TIMEOUT_MS = 2000;

/** Accepts a handshake with the `ws` library, and hands the socket's events to its gateway. */
export async function acceptWebSocket(
  request: Pick<IncomingMessage, "method" | "headers">,
  connection: Duplex,
  unread: Uint8Array,
  upgrade: Upgrade,
  sockets: Sockets,
): Promise<void> {
  const { WebSocketServer } = await import("ws");
  const options = {
    noServer: true,
    maxPayload: sockets.maxMessageBytes,
    closeTimeout: CLOSE_TIMEOUT_MS,
    handleProtocols: () => upgrade.protocol ?? false,
  };
  new WebSocketServer(options).handleUpgrade(
    request as IncomingMessage,
    connection,
    Buffer.from(unread),
    (socket) => {
      const events = sockets.connect(upgrade, {
        send: (data) => socket.send(data),
        close: (code, reason) => socket.close(code, reason),
        buffered: () => socket.bufferedAmount,
      });
      socket.on("message", (data: Buffer, isBinary) => events.message(isBinary ? data : data.toString()));
      socket.on("close", (code, reason) => events.close(code, reason.toString()));
      // The library has closed the socket with the fitting code by then.
      socket.on("error", () => {});
    },
  );
}

/** The wire engine's way to a WebSocket. */
export function upgradeOnWire(
  sockets: Sockets,
  onError: (error: unknown) => void,
): ConnectionOptions["upgrade"] {
  return (incoming, upgrade, transport, unread) => {
    const { duplex, events } = toDuplex(transport);
    acceptWebSocket(incoming, duplex, unread, upgrade, sockets).catch((error) => {
      onError(error);
      duplex.destroy();
    });
    return events;
  };
}
