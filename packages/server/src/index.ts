// What the apps use.

export type {
  Accept,
  Listener,
  ListenTcp,
  ReaderEvents,
  SocketEvents,
  Sockets,
  StalledReaders,
  TcpOptions,
  Tls,
} from "@wirebin/transport";
export {
  acceptWebSocket,
  endOfTurn,
  forgiveBadSignature,
  limitHandshake,
  NGHTTP2_BLIND_SPOTS,
  nodeTlsOptions,
  tcpResetOf,
  tlsFactsOf,
  WIRE_PROTOCOLS,
} from "@wirebin/transport";
export type { Ports, Transport, TransportEvents } from "@wirebin/wire";
export { type ElysiaRoute, elysiaPlugin } from "./embed/elysia-plugin.ts";
export { startInProcess } from "./embed/start.ts";
export type { Start } from "./embed/types.ts";
export { FetchIncoming } from "./fetch/incoming.ts";
export { localEnd } from "./fetch/local-end.ts";
export { toResponse } from "./fetch/response.ts";
export type { WriteTo } from "./log/console.ts";
export { main } from "./main.ts";
export type { Runtime, ServeOptions } from "./runtime.ts";
export { IDLE_TIMEOUT_MS } from "./runtime.ts";
