import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import type { App } from "@wirebin/core";
import { IDLE_TIMEOUT_MS, type Listener, type ListenOptions } from "@wirebin/server";
import { NodeIncoming } from "./incoming.ts";
import { respond } from "./respond.ts";

/** Serves an app with `node:http`. */
export async function listen(app: App, { host, port }: ListenOptions): Promise<Listener> {
  const answer = (message: IncomingMessage, response: ServerResponse, awaitsContinue = false): void => {
    const incoming = new NodeIncoming(message, response);
    incoming.awaitsContinue = awaitsContinue;
    app
      .handle(incoming)
      .then((reply) => respond(response, reply))
      .catch(() => response.destroy());
  };

  const server = createServer(
    { requireHostHeader: false, maxHeaderSize: 64 * 1024, keepAliveTimeout: IDLE_TIMEOUT_MS },
    answer,
  );
  // Node would drop the headers after the 2,000th without a word.
  server.maxHeadersCount = 0;
  server.on("checkContinue", (message, response) => answer(message, response, true));
  server.on("checkExpectation", answer);

  await once(server.listen({ host, port, backlog: 4096 }), "listening");
  return {
    port: (server.address() as AddressInfo).port,
    async close() {
      const sweep = setInterval(() => server.closeIdleConnections(), 50);
      await once(server.close(), "close");
      clearInterval(sweep);
    },
  };
}
