/** A WebSocket message: text or binary. */
export type Message = string | Uint8Array;

/** An open WebSocket. Sending on a closed one does nothing. */
export interface Socket {
  /** A UUID of its own. */
  readonly id: string;
  send(data: Message): void;
  close(code?: number, reason?: string): void;
}

export interface Closing {
  readonly code: number;
  readonly reason: string;
}

/** What a 101 reply carries. The server calls these in order, each after the one before has settled. */
export interface Upgrade {
  readonly protocol: string | undefined;
  open(socket: Socket): unknown;
  message(socket: Socket, data: Message): unknown;
  close(socket: Socket, closing: Closing): unknown;
}
