import type { Upgrade } from "@wirebin/core";
import type { Sockets } from "@wirebin/server";

/** Accepts a handshake, and hands the socket's events to its gateway. */
export function acceptSocket(request: Request, upgrade: Upgrade, sockets: Sockets): Response {
  // Deno splits the offer at ", " only, and would not find the choice in "a,b".
  const headers = new Headers(request.headers);
  if (upgrade.protocol) headers.set("sec-websocket-protocol", upgrade.protocol);
  Object.defineProperty(request, "headers", { value: headers });
  const { socket, response } = Deno.upgradeWebSocket(request, { protocol: upgrade.protocol });
  socket.binaryType = "arraybuffer";
  socket.onopen = () => {
    const events = sockets.connect(upgrade, {
      send: (data) =>
        socket.readyState === WebSocket.OPEN && socket.send(data as string | Uint8Array<ArrayBuffer>),
      close: (code, reason) => socket.close(code, reason),
      buffered: () => socket.bufferedAmount,
    });
    socket.onmessage = ({ data }) => events.message(typeof data === "string" ? data : new Uint8Array(data));
    socket.onclose = ({ code, reason }) => events.close(code, reason);
  };
  return response;
}
