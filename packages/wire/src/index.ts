export type { ConnectionOptions } from "./connection.ts";
export { rawModule, rawTargetPattern, wireEcho } from "./endpoint.ts";
export { WireServer } from "./server.ts";
export type { Addresses, Transport, TransportEvents } from "./transport.ts";
