import type { CommandInfo, Run } from "@wirebin/client";
import { UnknownArgument } from "@wirebin/client/unknown-argument";
import { type Environment, parseSettings, settingFlags } from "../settings/parse.ts";
import type { Settings } from "../settings/table.ts";
import { commandHelp, HEALTHCHECK_HELP, mainHelp } from "./help.ts";
import { explainArgument, explainCommand } from "./mistakes.ts";

const HELP_FLAGS = ["--help", "-h"];

/** What the arguments ask for. */
export type Task =
  | { readonly kind: "help"; readonly text: string }
  | { readonly kind: "version" }
  | { readonly kind: "serve" | "healthcheck"; readonly settings: Settings }
  | { readonly kind: "client"; readonly run: Run };

interface Command extends CommandInfo {
  /** Reads what follows the command's name, and throws if that is wrong. */
  read(args: readonly string[], env: Environment): Task;
}

/** Reads the arguments of `wirebin`. Rejects with a one-line error if they are wrong. */
export async function readCommandLine(args: readonly string[], env: Environment): Promise<Task> {
  // In `help tail` and `--help tail`, the command is second.
  const first = args.find((arg) => arg !== "help" && !HELP_FLAGS.includes(arg));
  const command = first === undefined || first.startsWith("-") ? undefined : await commandNamed(first);
  if (args[0] === "help" || args.some((arg) => HELP_FLAGS.includes(arg)))
    return { kind: "help", text: command ? commandHelp(command) : mainHelp(await loadCommands()) };
  if (args.includes("--version")) return { kind: "version" };
  try {
    return command ? command.read(args.slice(1), env) : { kind: "serve", settings: parseSettings(args, env) };
  } catch (error) {
    if (!(error instanceof UnknownArgument)) throw error;
    throw new Error(explainArgument(error, command, await loadCommands()));
  }
}

async function commandNamed(name: string): Promise<Command> {
  const commands = await loadCommands();
  const command = commands.find((each) => each.name === name);
  if (!command) throw new Error(explainCommand(name, commands));
  return command;
}

/** On demand, so that a server which starts does not load the code that sends requests. */
async function loadCommands(): Promise<Command[]> {
  const { CLIENT_COMMANDS } = await import("@wirebin/client");
  return [
    ...CLIENT_COMMANDS.map(
      ({ prepare, ...info }): Command => ({
        ...info,
        read: (args, env) => ({ kind: "client", run: prepare(args, env) }),
      }),
    ),
    {
      name: "healthcheck",
      summary: "asks a running server whether it is healthy",
      help: HEALTHCHECK_HELP,
      flags: settingFlags(),
      read: (args, env) => ({ kind: "healthcheck", settings: parseSettings(args, env) }),
    },
  ];
}
