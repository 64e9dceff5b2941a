import type { ListenTcp, Transport, TransportEvents } from "@wirebin/server";
import type { Socket } from "bun";

/** Bun's own TCP, which is much faster than its `node:net`. */
export const listenTcp: ListenTcp = async ({ host, port }, accept) => {
  const listener = Bun.listen<BunTransport>({
    hostname: host,
    port,
    allowHalfOpen: true,
    exclusive: true,
    socket: {
      binaryType: "uint8array",
      open(socket) {
        socket.data = new BunTransport(socket, accept);
      },
      data: (socket, bytes) => socket.data.events.data(bytes),
      drain: (socket) => socket.data.flush(),
      end: (socket) => socket.data.events.end(),
      // Bun calls this from within `terminate`.
      close: (socket) => queueMicrotask(() => socket.data.events.close()),
      error: (socket) => socket.terminate(),
    },
  });
  return { port: listener.port, close: async () => listener.stop() };
};

/** Bun writes what the kernel takes and no more, so the rest waits here. */
class BunTransport implements Transport {
  readonly addresses: Transport["addresses"];
  readonly isSecure: boolean = false;
  readonly events: TransportEvents;
  private readonly socket: Socket<BunTransport>;
  private readonly waiting: Uint8Array[] = [];
  private isEnding = false;

  constructor(socket: Socket<BunTransport>, accept: (transport: Transport) => TransportEvents) {
    const { remoteAddress: peerAddress, remotePort: peerPort, localAddress, localPort } = socket;
    this.addresses = { peerAddress, peerPort, localAddress, localPort };
    this.socket = socket;
    socket.setNoDelay(true);
    this.events = accept(this);
  }

  write(data: string | Uint8Array): boolean {
    const written = this.waiting.length === 0 ? Math.max(this.socket.write(data), 0) : 0;
    if (written === (typeof data === "string" ? Buffer.byteLength(data) : data.length))
      return this.waiting.length === 0;
    this.waiting.push((typeof data === "string" ? Buffer.from(data) : data).subarray(written));
    return false;
  }

  flush(): void {
    const { waiting } = this;
    if (waiting.length === 0) return;
    for (let bytes = waiting[0]; bytes; bytes = waiting[0]) {
      const written = Math.max(this.socket.write(bytes), 0);
      waiting[0] = bytes.subarray(written);
      if (written < bytes.length) return;
      waiting.shift();
    }
    if (this.isEnding) this.end();
    else this.events.drain();
  }

  backlog(): number {
    return this.waiting.reduce((sum, bytes) => sum + bytes.length, 0);
  }

  bytesWritten(): number {
    return this.socket.bytesWritten + this.backlog();
  }

  pause(): void {
    this.socket.pause();
  }

  resume(): void {
    this.socket.resume();
  }

  end(): void {
    this.isEnding = true;
    if (this.waiting.length > 0) return;
    this.socket.shutdown();
    queueMicrotask(() => this.events.finish());
  }

  reset(): void {
    this.socket.terminate();
  }

  destroy(): void {
    this.socket.close();
  }
}
