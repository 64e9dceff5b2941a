import { parseCommand } from "./arguments.ts";
import type { Host } from "./host.ts";
import { parseProbeCommand } from "./probe/arguments.ts";
import { PROBE_HELP } from "./probe/help.ts";
import { probe } from "./probe/index.ts";
import { replay } from "./replay.ts";
import { parseReportCommand, REPORT_HELP, report } from "./report/index.ts";
import { tail } from "./tail.ts";

/** For the commands that have a help of their own. */
export const HELP: Readonly<Record<string, string>> = { probe: PROBE_HELP, report: REPORT_HELP };

/** Reads a command's name and arguments, and throws if they are wrong. What it gives runs it, and yields the exit code. */
export function prepareCommand(
  args: readonly string[],
  env: NodeJS.ProcessEnv,
): (host: Host) => Promise<number> {
  if (args[0] === "probe") {
    const command = parseProbeCommand(args.slice(1), env);
    return (host) => probe(command, host);
  }
  if (args[0] === "report") {
    const command = parseReportCommand(args.slice(1), env);
    return (host) => report(command, host);
  }
  const command = parseCommand(args, env);
  return (host) => (command.name === "tail" ? tail(command, host) : replay(command, host)).then(() => 0);
}
