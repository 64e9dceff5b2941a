export { wireEcho } from "./endpoint.ts";
export { type Duplex, type SessionOptions, WireSession } from "./session.ts";
