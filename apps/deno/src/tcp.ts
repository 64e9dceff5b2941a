import type { ListenTcp, TcpConnection } from "@wirebin/server";

/** Deno's own TCP: a server from its `node:net` loses the end of a large write. */
export const listenTcp: ListenTcp = async ({ host, port }, accept) => {
  const listener = Deno.listen({ hostname: host, port });
  let isOpen = true;
  void (async () => {
    while (isOpen) {
      // Accepting fails for a while when descriptors run out, and for good once the listener is closed.
      await listener
        .accept()
        .then((socket) => accept(wrap(socket)))
        .catch(() => new Promise((resolve) => setTimeout(resolve, 50)));
    }
  })();
  return {
    port: listener.addr.port,
    async close() {
      isOpen = false;
      listener.close();
    },
  };
};

function wrap(socket: Deno.TcpConn): TcpConnection {
  const buffer = new Uint8Array(64 * 1024);
  socket.setNoDelay(true);
  return {
    peer: socket.remoteAddr.hostname,
    read: () => socket.read(buffer).then((size) => (size === null ? undefined : buffer.slice(0, size))),
    async write(bytes) {
      for (let at = 0; at < bytes.length; ) at += await socket.write(bytes.subarray(at));
    },
    end: () => socket.closeWrite().catch(() => {}),
    destroy: () => socket[Symbol.dispose](),
  };
}
