// The commands that run on a developer's machine. They alone send requests, and the server never loads them.
export { prepareCommand } from "./commands.ts";
export type { Host } from "./host.ts";
export { PROBE_HELP } from "./probe/help.ts";
