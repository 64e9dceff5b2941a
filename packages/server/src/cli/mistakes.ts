// The errors for an unknown command or flag, whichever command got it. An argument may be a URL with a key,
// or a secret that has lost its flag, so only what looks like a name is quoted.
import type { CommandInfo } from "@wirebin/client";
import type { UnknownArgument } from "@wirebin/client/unknown-argument";
import { editDistance } from "@wirebin/core";
import { settingFlags } from "../settings/parse.ts";

const COMMON_FLAGS = ["--help", "--version"];
const COMMAND_NAME = /^[a-z-]{1,20}$/i;

/** Explains a first argument that names no command. */
export function explainCommand(typed: string, commands: readonly CommandInfo[]): string {
  const names = commands.map(({ name }) => name);
  const choices = `the commands are ${names.join(", ")} and help; without one, wirebin starts the server`;
  if (!COMMAND_NAME.test(typed)) return `expected a command or a flag first: ${choices}`;
  const meant =
    closest(typed, [...names, "help"]) ??
    [...settingFlags(), ...COMMON_FLAGS].find((flag) => flag === `--${typed}`);
  return `"${typed}": no such command; ${meant ? `did you mean ${meant}?` : choices}`;
}

/** Explains an argument that `command` does not take. Without a command, it was given to the server. */
export function explainArgument(
  { argument, after }: UnknownArgument,
  command: CommandInfo | undefined,
  commands: readonly CommandInfo[],
): string {
  const seeHelp = command ? `see wirebin ${command.name} --help` : "see --help";
  if (!argument.startsWith("-")) {
    if (!command && commands.some(({ name }) => name === argument))
      return `"${argument}": a command comes before its flags, as in wirebin ${argument} [flags]`;
    return `unexpected argument${after ? ` after ${after}` : ""}; ${seeHelp}`;
  }
  const own = [...(command?.flags ?? settingFlags()), ...COMMON_FLAGS];
  const all = [...settingFlags(), ...commands.flatMap(({ flags }) => flags), ...COMMON_FLAGS];
  const { name, quoted } = flagIn(argument, all, [...own, ...settingFlags()]);
  const meant = closestFlag(name, own);
  if (!own.includes(name) && all.includes(name))
    return `${quoted}: a flag of ${ownersOf(name, commands)}, not of ${titleOf(command)}; ${meant ? `did you mean ${meant}?` : seeHelp}`;
  if (meant) return `${quoted}: no such flag; did you mean ${meant}?`;
  const foreign = closestFlag(name, all);
  if (foreign)
    return `${quoted}: no such flag; did you mean ${foreign}, a flag of ${ownersOf(foreign, commands)}?`;
  return `${quoted}: no such flag; ${seeHelp}`;
}

/**
 * A flag's name, without a value that is joined to it, as in `--token=abc`, `--token:abc` or `-pabc`.
 * A word that resembles no `known` flag but starts with a `likely` one, as `--tokenabc` does, is cut there.
 */
function flagIn(
  argument: string,
  known: readonly string[],
  likely: readonly string[],
): { name: string; quoted: string } {
  const [word = ""] = /^-+[a-z_-]{0,30}/i.exec(argument) ?? [];
  let name = word;
  if (!closestFlag(word, known)) {
    const [longest] = likely.filter((flag) => word.startsWith(flag)).sort((a, b) => b.length - a.length);
    name = longest ?? (word.startsWith("--") ? word : word.slice(0, 2));
  }
  const isWhole = argument === name || argument.startsWith(`${name}=`);
  return { name, quoted: `"${name}${isWhole ? "" : "…"}"` };
}

function titleOf(command: CommandInfo | undefined): string {
  return command ? `wirebin ${command.name}` : "the server";
}

/** Who takes a flag. `healthcheck` takes all of the server's, and goes unnamed. */
function ownersOf(flag: string, commands: readonly CommandInfo[]): string {
  if (settingFlags().includes(flag)) return titleOf(undefined);
  const owners = commands.filter(({ flags }) => flags.includes(flag)).map(titleOf);
  return owners.join(", ").replace(/, (?=[^,]*$)/, " and ");
}

/** Goes by the letters alone, so that a wrong number of dashes is no second mistake. */
function closestFlag(typed: string, known: readonly string[]): string | undefined {
  const letters = typed.replace(/^-+/, "");
  // Any single letter is one edit from any other.
  if (letters.length < 2) return known.find((flag) => flag === `-${letters}`);
  const names = known.filter((flag) => flag.startsWith("--")).map((flag) => flag.slice(2));
  const meant = closest(letters, names);
  return meant && `--${meant}`;
}

/** The known name that is a slip away from the typed one, or else the only one that starts with it. */
function closest(typed: string, known: readonly string[]): string | undefined {
  const lower = typed.toLowerCase();
  // Two edits would turn a short name into almost any other.
  const maxEdits = typed.length > 6 ? 2 : 1;
  const [nearest] = known
    .map((name) => ({ name, edits: editDistance(lower, name) }))
    .filter(({ edits }) => edits <= maxEdits)
    .sort((a, b) => a.edits - b.edits);
  const longer = new Set(known.filter((name) => name.startsWith(lower)));
  return nearest?.name ?? (longer.size === 1 ? [...longer][0] : undefined);
}
