import type { Upgrade } from "@wirebin/core";
import type { Ports, ReaderEvents, SocketEvents, Sockets, StalledReaders } from "@wirebin/server";
import type { WebSocketHandler } from "bun";

export interface SocketData {
  readonly upgrade: Upgrade;
  readonly ports: Ports;
  events?: SocketEvents;
  reader?: ReaderEvents;
}

/** Hands Bun's socket events to the gateways. */
export function socketHandler(
  sockets: Sockets,
  stalledReaders: StalledReaders,
): WebSocketHandler<SocketData> {
  return {
    // Bun drops the connection without a close code past its own limits, so they lie beyond ours.
    maxPayloadLength: sockets.maxBacklogBytes,
    backpressureLimit: 2 * sockets.maxBacklogBytes,
    open(socket) {
      socket.data.reader = stalledReaders.watch({
        ports: socket.data.ports,
        backlog: () => socket.getBufferedAmount(),
        cut: () => socket.terminate(),
      });
      socket.data.events = sockets.connect(socket.data.upgrade, {
        send: (data) => socket.send(data),
        close: (code, reason) => socket.close(code, reason),
        buffered: () => socket.getBufferedAmount(),
      });
    },
    message: (socket, data) => socket.data.events?.message(data),
    drain: (socket) => socket.data.reader?.drain(),
    close(socket, code, reason) {
      socket.data.reader?.close();
      socket.data.events?.close(code, reason);
    },
  };
}
