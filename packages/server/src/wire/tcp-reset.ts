import type { Socket } from "node:net";

/** Gives a way to close a socket with a TCP reset, unless its TCP socket is out of reach. */
export function tcpResetOf(socket: Socket): (() => void) | undefined {
  // A TLS socket cannot send a reset, and no public property leads to the TCP socket beneath it.
  const tcp = "encrypted" in socket ? (socket as { _parent?: Socket | null })._parent : socket;
  if (!tcp?.resetAndDestroy) return undefined;
  return () => {
    if (!tcp.destroyed) tcp.resetAndDestroy();
    socket.destroy();
  };
}
