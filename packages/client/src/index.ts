// The commands that run on a developer's machine. They alone send requests, and the server never loads them.
export { CLIENT_COMMANDS, type CommandInfo, type Run } from "./commands.ts";
export type { Host } from "./host.ts";
