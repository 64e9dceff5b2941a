import type { IncomingMessage } from "node:http";
import type { Upgrade } from "@wirebin/core";
import type { Sockets } from "@wirebin/server";
import { http } from "./http.ts";

/** How long a client has to answer a close. */
const CLOSE_TIMEOUT_MS = 2000;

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
export async function acceptSocket(
  message: IncomingMessage,
  head: Buffer,
  upgrade: Upgrade,
  sockets: Sockets,
): Promise<void> {
  const { WebSocketServer } = await import("ws");
  const options = {
    noServer: true,
    maxPayload: sockets.maxMessageBytes,
    closeTimeout: CLOSE_TIMEOUT_MS,
    handleProtocols: () => upgrade.protocol ?? false,
  };
  new WebSocketServer(options).handleUpgrade(message, message.socket, head, (socket) => {
    const events = sockets.connect(upgrade, {
      send: (data) => socket.send(data),
      close: (code, reason) => socket.close(code, reason),
      buffered: () => socket.bufferedAmount,
    });
    socket.on("message", (data: Buffer, isBinary) => events.message(isBinary ? data : data.toString()));
    socket.on("close", (code, reason) => events.close(code, reason.toString()));
    // The library has closed the socket with the fitting code by then.
    socket.on("error", () => {});
  });
}
