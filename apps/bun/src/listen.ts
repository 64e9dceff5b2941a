import { type Awaitable, andThen, isStream, type Reply } from "@wirebin/core";
import type { App, Route } from "@wirebin/kit";
import {
  type ElysiaRoute,
  elysiaPlugin,
  type Listener,
  type ServeOptions,
  toResponse,
} from "@wirebin/server";
import { Elysia } from "elysia";
import { BunIncoming } from "./incoming.ts";
import { bunTimeout, timeoutsFor } from "./timeouts.ts";
import { type SocketData, socketHandler } from "./websocket.ts";

/** A smaller reply fits in the kernel's buffers, or nearly so. */
const LARGE_REPLY = 256 * 1024;

/** Whether a reply to HEAD stands for a stream of unknown length. */
function isUnsized({ status, headers }: Reply): boolean {
  return headers["content-length"] === undefined && status >= 200 && status !== 204 && status !== 304;
}

/** Bun would add `Content-Length: 0` to a response without a body. It never reads this stream. */
function unsizedHead(reply: Reply): Response {
  return toResponse({ ...reply, body: (async function* () {})() });
}

function isLarge({ body }: Reply): boolean {
  return body !== null && (isStream(body) || body.length > LARGE_REPLY);
}

/** Serves an app with Elysia, through the plugin that `wirebin/elysia` is made of. */
export async function listen(app: App, options: ServeOptions): Promise<Listener> {
  const { host, port, sockets, stalledReaders, tls } = options;
  const scheme = tls ? "https" : "http";
  const timeouts = timeoutsFor(options);
  const respond = (request: Request, reply: Reply): Response => {
    const { upgrade } = reply;
    if (request.method === "HEAD" && isUnsized(reply)) return unsizedHead(reply);
    if (!upgrade) return toResponse(reply);
    const headers = upgrade.protocol ? { "sec-websocket-protocol": upgrade.protocol } : undefined;
    const ports = { localPort: server.port, peerPort: server.requestIP(request)?.port };
    // Bun ignores the response to a request that it has upgraded.
    return new Response(null, {
      status: server.upgrade(request, { data: { upgrade, ports }, headers }) ? 200 : 400,
    });
  };
  const answer = (request: Request, route?: Route): Awaitable<Response> => {
    const incoming = new BunIncoming(request, server, scheme, timeouts);
    return andThen(app.handle(incoming, route), (reply) => {
      if (isLarge(reply)) incoming.allow(timeouts.send);
      return respond(request, reply);
    });
  };

  // Elysia expects a host of four letters or more unless told otherwise, and reads bodies itself.
  const elysia = new Elysia({ handler: { standardHostname: false } });
  const routes = app.routes.map(
    (route): ElysiaRoute => ({ pattern: route.pattern, handle: ({ request }) => answer(request, route) }),
  );
  elysia.use(elysiaPlugin(routes, { ownsHost: true }));
  elysia.onError(({ request }) => answer(request));

  // Not `elysia.listen`, which sets SO_REUSEPORT: a second copy would share the port, not fail.
  const server: Bun.Server<SocketData> = Bun.serve({
    websocket: socketHandler(sockets, stalledReaders),
    hostname: host,
    port,
    development: false,
    reusePort: false,
    idleTimeout: bunTimeout(timeouts.idle),
    tls,
    // The core has the limit, and a 413 that names it.
    maxRequestBodySize: Number.MAX_SAFE_INTEGER,
    // Two cases go to the shared matcher. Elysia would replace a HEAD reply's Content-Length, and
    // would cut the URL in the wrong place when, without a usable Host, it is a bare path.
    fetch: (request): Response | Promise<Response> =>
      request.method === "HEAD" || request.url[0] === "/" ? answer(request) : elysia.fetch(request),
  });
  return { port: server.port ?? port, close: () => server.stop(), destroy: () => void server.stop(true) };
}
