export { BodyStream, joinPieces } from "./body-stream.ts";
export type { ConnectionOptions, Successor } from "./connection.ts";
export { rawModule, rawTargetPattern, wireEcho } from "./endpoint.ts";
export { connectionFacts, type Origin } from "./incoming.ts";
export { type Ports, type SendQueue, SendTimeout } from "./send-timeout.ts";
export { WireServer } from "./server.ts";
export { tickInterval } from "./timeouts.ts";
export type { Addresses, Transport, TransportEvents } from "./transport.ts";
