// The commands that run on a developer's machine. They alone send requests, and the server never loads them.
export { type Command, parseCommand } from "./arguments.ts";
export type { Host } from "./host.ts";
export { replay } from "./replay.ts";
export { tail } from "./tail.ts";
