import { parseCommand } from "./arguments.ts";
import type { Host } from "./host.ts";
import { parseProbeCommand } from "./probe/arguments.ts";
import { probe } from "./probe/index.ts";
import { replay } from "./replay.ts";
import { tail } from "./tail.ts";

/** Reads a command's name and arguments, and throws if they are wrong. What it gives runs it, and yields the exit code. */
export function prepareCommand(
  args: readonly string[],
  env: NodeJS.ProcessEnv,
): (host: Host) => Promise<number> {
  if (args[0] === "probe") {
    const command = parseProbeCommand(args.slice(1), env);
    return (host) => probe(command, host);
  }
  const command = parseCommand(args, env);
  return (host) => (command.name === "tail" ? tail(command, host) : replay(command, host)).then(() => 0);
}
