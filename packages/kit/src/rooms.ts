import type { Message, Socket } from "@wirebin/core";
import { type Token, token } from "./token.ts";

/** Anyone may join a room that is named by a string, at `/ws/rooms/:name`. A symbol names a private one. */
export type RoomName = string | symbol;

const MAX_ROOMS_PER_SOCKET = 1000;

/** Groups of sockets on this instance. A room exists while it has members, and a socket that closes leaves all. */
export class Rooms {
  private readonly byName = new Map<RoomName, Set<Socket>>();
  private readonly bySocket = new WeakMap<Socket, Set<RoomName> | "closed">();

  join(room: RoomName, socket: Socket): void {
    const joined = this.bySocket.get(socket) ?? new Set();
    if (joined === "closed" || joined.has(room)) return;
    if (joined.size === MAX_ROOMS_PER_SOCKET)
      throw new Error(`A socket may be in ${MAX_ROOMS_PER_SOCKET} rooms at most`);
    this.bySocket.set(socket, joined.add(room));
    this.byName.set(room, (this.byName.get(room) ?? new Set<Socket>()).add(socket));
  }

  leave(room: RoomName, socket: Socket): void {
    const members = this.byName.get(room);
    if (!members?.delete(socket)) return;
    if (members.size === 0) this.byName.delete(room);
    (this.bySocket.get(socket) as Set<RoomName>).delete(room);
  }

  members(room: RoomName): Socket[] {
    return [...(this.byName.get(room) ?? [])];
  }

  /** Sends a message to every member, or to all but one. */
  broadcast(room: RoomName, data: Message, { except }: { except?: Socket } = {}): void {
    for (const member of this.byName.get(room) ?? []) if (member !== except) member.send(data);
  }

  /** @internal */
  forget(socket: Socket): void {
    const joined = this.bySocket.get(socket);
    if (joined instanceof Set) for (const room of joined) this.leave(room, socket);
    this.bySocket.set(socket, "closed");
  }
}

/** Offered to every module. */
export const rooms: Token<Rooms> = token("rooms");
