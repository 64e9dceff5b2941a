import { type Message, type Socket, type Upgrade, utf8Bytes } from "@wirebin/core";

/** A runtime's own WebSocket. */
export interface NativeSocket {
  send(data: Message): void;
  close(code: number, reason: string): void;
  /** Bytes that are waiting for the client to read them. */
  buffered(): number;
}

/** What an app calls as things happen on a socket. */
export interface SocketEvents {
  message(data: Message): void;
  close(code: number, reason: string): void;
}

const MAX_SOCKETS = 10_000;
const MIN_BACKLOG = 16 * 1024 * 1024;
/** Counted for each waiting message, so that empty ones are limited too. */
const MESSAGE_OVERHEAD = 128;

/** Runs gateways on the runtimes' sockets: in order, within limits, and closed at a shutdown. */
export class Sockets {
  readonly maxMessageBytes: number;
  /** The most bytes that may wait on one socket, in either direction. */
  readonly maxBacklogBytes: number;
  private readonly open = new Set<Socket>();
  private readonly onError: (error: unknown) => void;
  private isStopping = false;

  constructor(maxMessageBytes: number, onError: (error: unknown) => void) {
    this.onError = onError;
    this.maxMessageBytes = maxMessageBytes;
    this.maxBacklogBytes = Math.max(MIN_BACKLOG, 2 * maxMessageBytes);
  }

  /** For an app to call once its runtime has opened the socket. */
  connect(upgrade: Upgrade, native: NativeSocket): SocketEvents {
    const socket: Socket = {
      id: crypto.randomUUID(),
      send: (data) => {
        if (!this.open.has(socket)) return;
        if (native.buffered() > this.maxBacklogBytes) socket.close(1008, "The client reads too slowly");
        else native.send(data);
      },
      close: (code = 1000, reason = "") => {
        if (this.open.delete(socket)) native.close(code, reason);
      },
    };
    let queue: Promise<unknown> = Promise.resolve();
    let waiting = 0;
    const enqueue = (step: () => unknown): void => {
      queue = queue.then(step).catch((error) => {
        this.onError(error);
        socket.close(1011, "Internal server error");
      });
    };

    this.open.add(socket);
    enqueue(() => upgrade.open(socket));
    if (this.isStopping) this.stop();
    else if (this.open.size > MAX_SOCKETS) socket.close(1013, `More than ${MAX_SOCKETS} sockets are open`);
    return {
      message: (data) => {
        const size = (typeof data === "string" ? utf8Bytes(data) : data).length;
        if (size > this.maxMessageBytes)
          socket.close(1009, `The limit is ${this.maxMessageBytes} bytes (--max-message)`);
        if (waiting > this.maxBacklogBytes) socket.close(1008, "The client sends too fast");
        if (!this.open.has(socket)) return;
        waiting += size + MESSAGE_OVERHEAD;
        enqueue(() => {
          waiting -= size + MESSAGE_OVERHEAD;
          return upgrade.message(socket, data);
        });
      },
      close: (code, reason) => {
        this.open.delete(socket);
        enqueue(() => upgrade.close(socket, { code, reason }));
      },
    };
  }

  /** Closes every socket, and any that still opens, with 1001. */
  stop(): void {
    this.isStopping = true;
    for (const socket of this.open) socket.close(1001, "The server is stopping");
  }
}
