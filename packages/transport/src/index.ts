// What the server uses, and hands on to the apps.

export { NGHTTP2_BLIND_SPOTS } from "./http2/blind-spots.ts";
export { listenOnWire } from "./listen.ts";
export { type Listener, type ListenOptions, type ListenTcp, type Tls, WIRE_PROTOCOLS } from "./listener.ts";
export { listenWithNodeNet } from "./node-tcp.ts";
export { type SocketEvents, Sockets } from "./sockets.ts";
export { tcpResetOf } from "./tcp-reset.ts";
export { forgiveBadSignature, nodeTlsOptions, tlsFactsOf } from "./tls-facts.ts";
export { acceptWebSocket, upgradeOnWire } from "./websocket.ts";
