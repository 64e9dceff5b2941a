// What the apps use.

export type { Transport, TransportEvents } from "@wirebin/wire";
export { type Tls, WIRE_PROTOCOLS } from "./access/tls.ts";
export { forgiveBadSignature, nodeTlsOptions, tlsFactsOf } from "./access/tls-facts.ts";
export { type ElysiaRoute, elysiaPlugin } from "./embed/elysia-plugin.ts";
export { startInProcess } from "./embed/start.ts";
export type { Start } from "./embed/types.ts";
export { FetchIncoming } from "./fetch/incoming.ts";
export { localEnd } from "./fetch/local-end.ts";
export { toResponse } from "./fetch/response.ts";
export type { WriteTo } from "./log/console.ts";
export { main } from "./main.ts";
export type { Listener, ListenTcp, Runtime, ServeOptions } from "./runtime.ts";
export { IDLE_TIMEOUT_MS } from "./runtime.ts";
export type { SocketEvents, Sockets } from "./sockets.ts";
export { tcpResetOf } from "./wire/tcp-reset.ts";
export { acceptWebSocket } from "./wire/websocket.ts";
