import type { IncomingMessage } from "node:http";
import type { Upgrade } from "@wirebin/core";
import { acceptWebSocket, type Sockets } from "@wirebin/server";
import { http } from "./http.ts";

/**
 * With an `upgrade` listener Node hands it every offer, `h2c` too, and no longer reads the body.
 * It goes by this property, and Node 20 has no `shouldUpgradeCallback`.
 */
export class UpgradesOnlyToWebSocket extends http.IncomingMessage {
  declare private wantsUpgrade: boolean;

  get upgrade(): boolean {
    return (
      this.wantsUpgrade &&
      (this.method === "CONNECT" ||
        (this.method === "GET" && /^websocket$/i.test(this.headers.upgrade ?? "")))
    );
  }

  set upgrade(value: boolean) {
    this.wantsUpgrade = value;
  }
}

/** Accepts a handshake, and hands the socket's events to its gateway. */
export function acceptSocket(
  message: IncomingMessage,
  head: Buffer,
  upgrade: Upgrade,
  sockets: Sockets,
): Promise<void> {
  return acceptWebSocket(message, message.socket, head, upgrade, sockets);
}
