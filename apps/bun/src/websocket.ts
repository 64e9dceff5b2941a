import type { Upgrade } from "@wirebin/core";
import type { SocketEvents, Sockets } from "@wirebin/server";
import type { WebSocketHandler } from "bun";

export interface SocketData {
  readonly upgrade: Upgrade;
  events?: SocketEvents;
}

/** Hands Bun's socket events to the gateways. */
export function socketHandler(sockets: Sockets): WebSocketHandler<SocketData> {
  return {
    // Bun drops the connection without a close code past its own limits, so they lie beyond ours.
    maxPayloadLength: sockets.maxBacklogBytes,
    backpressureLimit: 2 * sockets.maxBacklogBytes,
    open(socket) {
      socket.data.events = sockets.connect(socket.data.upgrade, {
        send: (data) => socket.send(data),
        close: (code, reason) => socket.close(code, reason),
        buffered: () => socket.getBufferedAmount(),
      });
    },
    message: (socket, data) => socket.data.events?.message(data),
    close: (socket, code, reason) => socket.data.events?.close(code, reason),
  };
}
