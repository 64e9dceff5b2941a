import { VERSION } from "./assemble.ts";
import { clientHost } from "./client-host.ts";
import type { Extras } from "./extras.ts";
import { healthcheck } from "./healthcheck.ts";
import { Terminal } from "./log/console.ts";
import type { Runtime } from "./runtime.ts";
import { helpText } from "./settings/help.ts";
import { parseSettings } from "./settings/parse.ts";
import type { Settings } from "./settings/table.ts";
import { stopOnSignals } from "./signals.ts";
import { start } from "./start.ts";
import { prepareForLargeBuffers } from "./system/large-buffers.ts";

const CLIENT_COMMANDS = ["probe", "report", "tail", "replay"];

/** The `wirebin` command. Exits with 2 for a bad setting, and with 1 if it cannot start. */
export async function main(runtime: Runtime, extras: Extras = {}): Promise<void> {
  let terminal = new Terminal(runtime.write);
  const args = process.argv.slice(2);
  const command = CLIENT_COMMANDS.find((name) => name === args[0]);
  if (args.includes("--help") || args.includes("-h"))
    return print(terminal, (command && (await import("@wirebin/client")).HELP[command]) ?? helpText());
  if (args.includes("--version")) return print(terminal, `${VERSION}\n`);
  if (command) return runClientCommand(args, terminal);
  const isHealthcheck = args[0] === "healthcheck";
  let settings: Settings;
  try {
    settings = parseSettings(args.slice(isHealthcheck ? 1 : 0), process.env);
  } catch (error) {
    return fail(terminal, error, 2);
  }
  terminal = new Terminal(runtime.write, settings.token);
  if (isHealthcheck)
    return healthcheck(settings).then(
      () => process.exit(0),
      (error) => fail(terminal, error, 1),
    );
  if (runtime.name !== "bun") prepareForLargeBuffers();
  const starting = start(settings, runtime, extras, { terminal, isCommand: true });
  // Before the port opens: a signal that follows the first line must find its handler.
  stopOnSignals(starting, settings.shutdownTimeout, terminal);
  await starting.catch((error) => fail(terminal, error, 1));
}

async function runClientCommand(args: readonly string[], terminal: Terminal): Promise<never> {
  const { prepareCommand } = await import("@wirebin/client");
  let run: ReturnType<typeof prepareCommand>;
  try {
    run = prepareCommand(args, process.env);
  } catch (error) {
    return fail(terminal, error, 2);
  }
  process.exit(await run(clientHost(terminal)).catch((error) => fail(terminal, error, 1)));
}

async function print(terminal: Terminal, text: string): Promise<void> {
  await terminal.write("stdout", text).catch(() => {});
}

async function fail(terminal: Terminal, error: unknown, code: number): Promise<never> {
  await terminal.notify((error as Error).message);
  process.exit(code);
}
