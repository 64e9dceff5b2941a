// What the server uses, and hands on to the apps.

export { endOfTurn } from "./end-of-turn.ts";
export { handshakeNotices, limitHandshake, type OnHandshakeError } from "./handshakes.ts";
export { NGHTTP2_BLIND_SPOTS } from "./http2/blind-spots.ts";
export { listenOnWire } from "./listen.ts";
export {
  type Accept,
  type Listener,
  type ListenOptions,
  type ListenTcp,
  type TcpOptions,
  type Tls,
  WIRE_PROTOCOLS,
} from "./listener.ts";
export { listenWithNodeNet } from "./node-tcp.ts";
export { linuxSendQueue } from "./send-queues.ts";
export { type SocketEvents, Sockets } from "./sockets.ts";
export { type ReaderEvents, StalledReaders } from "./stalled-readers.ts";
export { tcpResetOf } from "./tcp-reset.ts";
export { forgiveBadSignature, nodeTlsOptions, tlsFactsOf } from "./tls-facts.ts";
export { acceptWebSocket, upgradeOnWire } from "./websocket.ts";
