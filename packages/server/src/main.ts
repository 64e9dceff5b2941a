import { VERSION } from "./assemble.ts";
import { readCommandLine } from "./cli/command-line.ts";
import { clientHost } from "./client-host.ts";
import type { Extras } from "./extras.ts";
import { healthcheck } from "./healthcheck.ts";
import { Terminal } from "./log/console.ts";
import type { Runtime } from "./runtime.ts";
import { stopOnSignals } from "./signals.ts";
import { start } from "./start.ts";
import { prepareForLargeBuffers } from "./system/large-buffers.ts";

/** The `wirebin` command. Exits with 2 for a bad argument or setting, and with 1 if it cannot start. */
export async function main(runtime: Runtime, extras: Extras = {}): Promise<void> {
  let terminal = new Terminal(runtime.write);
  const task = await readCommandLine(process.argv.slice(2), process.env).catch((error) =>
    fail(terminal, error, 2),
  );
  if (task.kind === "help") return print(terminal, task.text);
  if (task.kind === "version") return print(terminal, `${VERSION}\n`);
  if (task.kind === "client")
    process.exit(await task.run(clientHost(terminal)).catch((error) => fail(terminal, error, 1)));
  const { settings } = task;
  terminal = new Terminal(runtime.write, settings.token);
  if (task.kind === "healthcheck")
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

async function print(terminal: Terminal, text: string): Promise<void> {
  await terminal.write("stdout", text).catch(() => {});
}

async function fail(terminal: Terminal, error: unknown, code: number): Promise<never> {
  await terminal.notify((error as Error).message);
  process.exit(code);
}
