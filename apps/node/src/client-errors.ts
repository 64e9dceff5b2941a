// Answers what Node's parser refuses, in place of Node's empty 400.
// Replies on a connection have to stay whole and in order. So an error in a body goes to the handler
// that reads it, and an error in a head is answered once the replies before it have been sent.
// Either way the connection then closes, since the parser cannot tell where the next request starts.
import type { Duplex } from "node:stream";
import type { HttpError } from "@wirebin/core";
import { http } from "./http.ts";
import type { NodeIncoming } from "./incoming.ts";
import { type ClientError, refusalFor } from "./parser-error.ts";

/** How long a refused client may go on sending. Closing at once would reset the connection before it reads. */
const LINGER_MS = 2000;

export class ClientErrors {
  private readonly lastRequests = new WeakMap<Duplex, NodeIncoming>();
  /** The parser repeats its error for each further read. */
  private readonly refused = new WeakSet<Duplex>();

  /** Notes the newest request on its connection. */
  track(incoming: NodeIncoming): void {
    this.lastRequests.set(incoming.message.socket, incoming);
  }

  /** The listener for `clientError`. */
  answer(error: ClientError, socket: Duplex): void {
    if (error.code !== "ERR_HTTP_REQUEST_TIMEOUT") return void this.refuse(error, socket);
    // After a pause of our own process, Node's timer fires before it reads the head that came meanwhile.
    const last = this.lastRequests.get(socket);
    setImmediate(() => this.lastRequests.get(socket) === last && this.refuse(error, socket));
  }

  private refuse(error: ClientError, socket: Duplex): void {
    const refusal = refusalFor(error);
    if (!refusal) return void socket.destroy();
    if (this.refused.has(socket)) return;
    this.refused.add(socket);

    const last = this.lastRequests.get(socket);
    if (!last || last.message.complete) {
      afterReply(last, () => close(socket, refusal));
    } else if (error.code !== "HPE_INVALID_EOF_STATE") {
      last.refuseBody(refusal);
      afterReply(last, () => close(socket));
    } else {
      // Most likely the client has left, which the handler learns when the connection closes.
      const isNextInLine = last.response.socket !== null && !last.response.headersSent;
      close(socket, isNextInLine ? refusal : undefined);
    }
  }
}

function afterReply(request: NodeIncoming | undefined, action: () => void): void {
  if (!request || request.response.closed) action();
  else request.response.once("close", action);
}

function close(socket: Duplex, refusal?: HttpError): void {
  if (socket.destroyed) return;
  if (socket.writable) socket.end(refusal && serialize(refusal));
  // After a timeout the parser still works, and must not be given the rest of the request.
  if (refusal?.status === 408) socket.pause().once("finish", () => socket.destroy());
  const timer = setTimeout(() => socket.destroy(), LINGER_MS);
  socket.once("close", () => clearTimeout(timer));
}

/** Node makes no `ServerResponse` for a head that it refuses. */
function serialize({ status, message }: HttpError): string {
  const body = JSON.stringify({ error: message });
  return [
    `HTTP/1.1 ${status} ${http.STATUS_CODES[status]}`,
    "content-type: application/json",
    `content-length: ${Buffer.byteLength(body)}`,
    `date: ${new Date().toUTCString()}`,
    "connection: close",
    "",
    body,
  ].join("\r\n");
}
