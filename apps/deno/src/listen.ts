import { type Awaitable, andThen, type Reply, valuesOf } from "@wirebin/core";
import type { App } from "@wirebin/kit";
import { type Listener, type ServeOptions, toResponse } from "@wirebin/server";
import { discard } from "./discard.ts";
import { DenoIncoming } from "./incoming.ts";
import { LastCall } from "./last-call.ts";
import { acceptSocket } from "./websocket.ts";

/** Serves an app with `Deno.serve`. */
export async function listen(
  app: App,
  { host, port, sockets, tls, mayDestroy }: ServeOptions,
): Promise<Listener> {
  const inFlight = new Set<Promise<unknown>>();
  let isShuttingDown = false;
  const lastCall = new LastCall();
  const cutOff = new AbortController();
  const server: Deno.HttpServer<Deno.NetAddr> = Deno.serve(
    { hostname: host, port, ...tls, signal: cutOff.signal, onListen() {} },
    (request, info): Awaitable<Response> => {
      lastCall.countRequest();
      if (mayDestroy) {
        const done: Promise<unknown> = info.completed.catch(() => {}).then(() => inFlight.delete(done));
        inFlight.add(done);
      }
      const incoming = new DenoIncoming(request, info, tls ? "https" : "http", server.addr);
      return andThen(app.handle(incoming), (reply) => {
        if (reply.upgrade) return acceptSocket(request, reply.upgrade, sockets);
        if (incoming.headers["accept-encoding"] !== undefined) forbidCompression(reply);
        const unread = incoming.unreadBody();
        return unread ? discard(unread).then(() => toResponse(reply)) : toResponse(reply);
      });
    },
  );
  return {
    port: server.addr.port,
    async close() {
      await lastCall.wait();
      // Deno cannot abort a server once `shutdown` has been called, so the waiting comes first.
      for (const done of inFlight) await done;
      if (cutOff.signal.aborted) return;
      isShuttingDown = true;
      await server.shutdown();
    },
    destroy() {
      if (!isShuttingDown) cutOff.abort();
    },
  };
}

/** Deno would compress the reply by itself, and this header is the only switch. */
function forbidCompression({ headers, body }: Reply): void {
  if (body !== null)
    headers["cache-control"] = [...valuesOf(headers["cache-control"]), "no-transform"].join(", ");
}
