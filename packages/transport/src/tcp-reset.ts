import type { Socket } from "node:net";

/** Gives a way to close a socket with a TCP reset, if the runtime has one. */
export function tcpResetOf(socket: Socket): (() => void) | undefined {
  // Node's TLS socket cannot send a reset, and no public property leads to the TCP socket beneath it.
  // Bun's has none beneath it, and sends the reset itself.
  const tcp = (socket as { _parent?: Socket | null })._parent ?? socket;
  if (!tcp.resetAndDestroy) return undefined;
  return () => {
    if (!tcp.destroyed) tcp.resetAndDestroy();
    socket.destroy();
  };
}
