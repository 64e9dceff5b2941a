import { parseReplayCommand, parseTailCommand, REPLAY_FLAGS, TAIL_FLAGS } from "./arguments.ts";
import { spellings } from "./flags.ts";
import type { Host } from "./host.ts";
import { PROBE_FLAGS, parseProbeCommand } from "./probe/arguments.ts";
import { PROBE_HELP } from "./probe/help.ts";
import { probe } from "./probe/index.ts";
import { REPLAY_HELP, replay } from "./replay.ts";
import { parseReportCommand, REPORT_FLAGS, REPORT_HELP, report } from "./report/index.ts";
import { TAIL_HELP, tail } from "./tail.ts";

/** What the command line needs to list a command, print its help and explain a mistyped argument. */
export interface CommandInfo {
  readonly name: string;
  /** Completes "wirebin NAME: …". */
  readonly summary: string;
  readonly help: string;
  /** As typed, with their dashes. */
  readonly flags: readonly string[];
}

/** Runs a command, and gives its exit code. */
export type Run = (host: Host) => Promise<number>;

export interface ClientCommand extends CommandInfo {
  /** Reads what follows the command's name, and throws if that is wrong. */
  prepare(args: readonly string[], env: NodeJS.ProcessEnv): Run;
}

export const CLIENT_COMMANDS: readonly ClientCommand[] = [
  {
    name: "probe",
    summary: "finds out what a proxy does to your traffic",
    help: PROBE_HELP,
    flags: spellings(PROBE_FLAGS),
    prepare(args, env) {
      const command = parseProbeCommand(args, env);
      return (host) => probe(command, host);
    },
  },
  {
    name: "report",
    summary: "shows which requests broke the contract, and which operations were called",
    help: REPORT_HELP,
    flags: spellings(REPORT_FLAGS),
    prepare(args, env) {
      const command = parseReportCommand(args, env);
      return (host) => report(command, host);
    },
  },
  {
    name: "tail",
    summary: "prints the requests that arrive in a bin, and can forward them to your app",
    help: TAIL_HELP,
    flags: spellings(TAIL_FLAGS),
    prepare(args, env) {
      const command = parseTailCommand(args, env);
      return (host) => tail(command, host).then(() => 0);
    },
  },
  {
    name: "replay",
    summary: "sends one of a bin's requests to your app",
    help: REPLAY_HELP,
    flags: spellings(REPLAY_FLAGS),
    prepare(args, env) {
      const command = parseReplayCommand(args, env);
      return (host) => replay(command, host).then(() => 0);
    },
  },
];
