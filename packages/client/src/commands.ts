import { parseReplayCommand, parseTailCommand } from "./arguments.ts";
import type { Host } from "./host.ts";
import { parseProbeCommand } from "./probe/arguments.ts";
import { PROBE_HELP } from "./probe/help.ts";
import { probe } from "./probe/index.ts";
import { REPLAY_HELP, replay } from "./replay.ts";
import { parseReportCommand, REPORT_HELP, report } from "./report/index.ts";
import { TAIL_HELP, tail } from "./tail.ts";

/** What each command prints for `--help`. */
export const HELP: Readonly<Record<string, string>> = {
  probe: PROBE_HELP,
  report: REPORT_HELP,
  tail: TAIL_HELP,
  replay: REPLAY_HELP,
};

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
  if (args[0] === "tail") {
    const command = parseTailCommand(args.slice(1), env);
    return (host) => tail(command, host).then(() => 0);
  }
  const command = parseReplayCommand(args.slice(1), env);
  return (host) => replay(command, host).then(() => 0);
}
