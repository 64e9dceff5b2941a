import { type Awaitable, andThen, type Reply } from "@wirebin/core";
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
import { type SocketData, socketHandler } from "./websocket.ts";

/** Bun copies a `Headers` in half the time that it takes to read an object, and most replies have just these. */
const PLAIN_JSON = new Headers({ "content-type": "application/json", "access-control-allow-origin": "*" });

function isPlainJson({ headers }: Reply): boolean {
  const hasBoth =
    headers["content-type"] === "application/json" && headers["access-control-allow-origin"] === "*";
  return hasBoth && Object.keys(headers).length === 2;
}

/** Whether a reply to HEAD stands for a stream of unknown length. */
function isUnsized({ status, headers }: Reply): boolean {
  return headers["content-length"] === undefined && status >= 200 && status !== 204 && status !== 304;
}

/** Bun would add `Content-Length: 0` to a response without a body. It never reads this stream. */
function unsizedHead(reply: Reply): Response {
  return toResponse({ ...reply, body: (async function* () {})() });
}

/** Bun counts in steps of 4 s up to 255 s. Past that, only 0 for "never" cuts nothing short. */
function timeoutSeconds(ms: number): number {
  const seconds = Math.ceil(ms / 1000) + 4;
  return seconds > 255 ? 0 : seconds;
}

/** Serves an app with Elysia, through the plugin that `wirebin/elysia` is made of. */
export async function listen(app: App, options: ServeOptions): Promise<Listener> {
  const { host, port, sockets, tls, readTimeoutMs, maxDelayMs } = options;
  const scheme = tls ? "https" : "http";
  // Beyond the core's timeout for bodies, so that its 408 comes first.
  const idleSeconds = timeoutSeconds(readTimeoutMs * 1.25);
  const waitSeconds = timeoutSeconds(Math.max(maxDelayMs, 15_000) + readTimeoutMs);
  const respond = (request: Request, reply: Reply): Response => {
    const { upgrade } = reply;
    if (request.method === "HEAD" && isUnsized(reply)) return unsizedHead(reply);
    if (!upgrade) return toResponse(reply, isPlainJson(reply) ? PLAIN_JSON : undefined);
    const headers = upgrade.protocol ? { "sec-websocket-protocol": upgrade.protocol } : undefined;
    // Bun ignores the response to a request that it has upgraded.
    return new Response(null, {
      status: server.upgrade(request, { data: { upgrade }, headers }) ? 200 : 400,
    });
  };
  const answer = (request: Request, route?: Route): Awaitable<Response> =>
    andThen(app.handle(new BunIncoming(request, server, scheme, waitSeconds), route), (reply) =>
      respond(request, reply),
    );

  // Elysia expects a host of four letters or more unless told otherwise, and reads bodies itself.
  const elysia = new Elysia({ handler: { standardHostname: false } });
  const routes = app.routes.map(
    (route): ElysiaRoute => ({ pattern: route.pattern, handle: ({ request }) => answer(request, route) }),
  );
  elysia.use(elysiaPlugin(routes, { ownsHost: true }));
  elysia.onError(({ request }) => answer(request));

  // Not `elysia.listen`, which sets SO_REUSEPORT: a second copy would share the port, not fail.
  const server: Bun.Server<SocketData> = Bun.serve({
    websocket: socketHandler(sockets),
    hostname: host,
    port,
    development: false,
    reusePort: false,
    idleTimeout: idleSeconds,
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
