import type { Socket } from "node:net";

/** The TCP socket that a TLS socket was made of, to which no public property leads. Any other is its own. */
export function tcpBeneath(socket: Socket): Socket {
  return (socket as { _parent?: Socket | null })._parent ?? socket;
}

/** Gives a way to close a socket with a TCP reset, if the runtime has one. */
export function tcpResetOf(socket: Socket): (() => void) | undefined {
  // A TLS socket cannot send a reset.
  const tcp = tcpBeneath(socket);
  if (!tcp.resetAndDestroy) return undefined;
  return () => {
    if (!tcp.destroyed) tcp.resetAndDestroy();
    socket.destroy();
  };
}
