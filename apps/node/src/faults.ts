// Acts out a reply's fault on Node's own server, by writing to the socket behind its back.
import type { ServerResponse } from "node:http";
import type { Socket } from "node:net";
import type { Reply } from "@wirebin/core";
import { tcpResetOf } from "@wirebin/server";
import { respond } from "./respond.ts";

const broken = new WeakSet<Socket>();

/** Whether a request follows a fault on its connection. It must not be handled, and a stale one closes now. */
export function followsFault(response: ServerResponse): boolean {
  const { socket } = response.req;
  if (!broken.has(socket)) return false;
  whenNextInLine(response, () => socket.destroySoon());
  return true;
}

export function actOutFault(response: ServerResponse, reply: Reply): void {
  const { socket } = response.req;
  broken.add(socket);
  if (reply.fault === "stale") respond(response, reply);
  else if (reply.fault === "reset") whenNextInLine(response, () => tcpResetOf(socket)?.());
  else
    whenNextInLine(response, async () => {
      for await (const bytes of reply.faultBytes ?? []) if (socket.writable) socket.write(bytes);
      socket.destroySoon();
    });
}

/** A pipelined request gets the socket once the replies before it have been sent. */
function whenNextInLine(response: ServerResponse, action: () => void): void {
  if (response.socket) action();
  else response.once("socket", action);
}
