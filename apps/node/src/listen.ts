import { once } from "node:events";
import type { IncomingMessage, Server, ServerResponse } from "node:http";
import type { AddressInfo, Socket } from "node:net";
import type { Reply } from "@wirebin/core";
import type { App } from "@wirebin/kit";
import {
  endOfTurn,
  forgiveBadSignature,
  IDLE_TIMEOUT_MS,
  type Listener,
  nodeTlsOptions,
  type ServeOptions,
  type StalledReaders,
} from "@wirebin/server";
import { ClientErrors } from "./client-errors.ts";
import { ConnectionCounter } from "./connections.ts";
import { actOutFault, followsFault } from "./faults.ts";
import { http } from "./http.ts";
import { NodeIncoming } from "./incoming.ts";
import { MAX_HEAD_BYTES } from "./parser-error.ts";
import { respond } from "./respond.ts";
import { acceptSocket, UpgradesOnlyToWebSocket } from "./websocket.ts";

const NO_HEAD = Buffer.alloc(0);

/** Serves an app with `node:http`. */
export async function listen(
  app: App,
  { host, port, sockets, stalledReaders, tls, onHandshakeError, readTimeoutMs }: ServeOptions,
): Promise<Listener> {
  const clientErrors = new ClientErrors();
  const counter = new ConnectionCounter(tls);
  // Node drops a reply once it sees the client half-close. On plain TCP under Linux that is a turn after the
  // request, but under TLS it is in the same one.
  const mayWait = !tls && process.platform === "linux";
  const answer = (
    message: IncomingMessage,
    response: ServerResponse,
    awaitsContinue = false,
    head: Buffer = NO_HEAD,
  ): void => {
    if (followsFault(response)) return;
    const incoming = new NodeIncoming(message, response);
    incoming.awaitsContinue = awaitsContinue;
    incoming.connection = counter.countRequest(message);
    clientErrors.track(incoming);
    const send = (reply: Reply): void => {
      try {
        if (reply.upgrade)
          acceptSocket(message, head, reply.upgrade, sockets).catch(() => response.destroy());
        else if (reply.fault) actOutFault(response, reply);
        else respond(response, reply);
      } catch {
        response.destroy();
      }
    };
    const sendSoon = (reply: Reply): void => {
      if (mayWait) void endOfTurn().then(() => send(reply));
      else send(reply);
    };
    const reply = app.handle(incoming);
    if (reply instanceof Promise) reply.then(sendSoon, () => response.destroy());
    else sendSoon(reply);
  };
  const options = {
    IncomingMessage: UpgradesOnlyToWebSocket,
    requireHostHeader: false,
    maxHeaderSize: MAX_HEAD_BYTES,
    keepAliveTimeout: IDLE_TIMEOUT_MS,
    headersTimeout: readTimeoutMs,
    connectionsCheckingInterval: Math.ceil(readTimeoutMs / 4),
    // The core times bodies, and /upload may take as long as bytes keep coming.
    requestTimeout: 0,
  };
  const server: Server = tls
    ? process
        .getBuiltinModule("node:https")
        .createServer({ ...options, ...nodeTlsOptions(tls), handshakeTimeout: readTimeoutMs }, answer)
    : http.createServer(options, answer);
  // Node would drop the headers after the 2,000th without a word.
  server.maxHeadersCount = 0;
  server.on("clientError", (error, socket) => clientErrors.answer(error, socket));
  server.on(tls ? "secureConnection" : "connection", (socket: Socket) => {
    counter.open(socket);
    cutIfStalled(socket, stalledReaders);
  });
  if (tls?.asksForCertificate) server.prependListener("secureConnection", forgiveBadSignature);
  server.prependListener("tlsClientError", (error: NodeJS.ErrnoException, socket: Socket) => {
    // Node does not tell a health check that connects and leaves from a client that leaves later.
    if (error.code !== "ECONNRESET")
      onHandshakeError({ peerAddress: socket.remoteAddress, peerPort: socket.remotePort }, error);
  });
  server.on("checkContinue", (message, response) => answer(message, response, true));
  server.on("checkExpectation", answer);
  server.on("upgrade", (message, _socket, head) => answer(message, detachedResponse(message), false, head));

  const connections = new Set<Socket>();
  server.on("connection", (socket: Socket) =>
    connections.add(socket.once("close", () => connections.delete(socket))),
  );
  const closeIdle = (): void => {
    server.closeIdleConnections();
    // Node 20 does not count a connection as idle before its first request.
    for (const socket of connections) if (socket.bytesRead === 0) socket.destroy();
  };

  await once(server.listen({ host, port, backlog: 4096 }), "listening");
  return {
    port: (server.address() as AddressInfo).port,
    destroy() {
      for (const socket of connections) socket.destroy();
    },
    async close() {
      const sweep = setInterval(closeIdle, 50);
      await once(server.close(), "close");
      clearInterval(sweep);
    },
  };
}

/** Covers all that is written to a connection: replies, faults and a WebSocket's messages. */
function cutIfStalled(socket: Socket, stalledReaders: StalledReaders): void {
  const { drain, close } = stalledReaders.watch({
    ports: { localPort: socket.localPort, peerPort: socket.remotePort },
    backlog: () => socket.writableLength,
    bytesWritten: () => socket.bytesWritten,
    cut: () => socket.destroy(),
  });
  socket.on("drain", drain).on("close", close);
}

/** Node has let go of a handshake's connection, so a plain reply to one needs a response of our own. */
function detachedResponse(message: IncomingMessage): ServerResponse {
  const { socket } = message;
  const response = new http.ServerResponse(message);
  response.shouldKeepAlive = false;
  response.assignSocket(socket);
  socket.on("error", () => socket.destroy()).on("drain", () => response.emit("drain"));
  return response.on("finish", () => socket.destroySoon());
}
