import { type Extras, VERSION } from "./assemble.ts";
import { healthcheck } from "./healthcheck.ts";
import { say, useStreams, writeTo } from "./log/console.ts";
import type { Runtime } from "./runtime.ts";
import { helpText } from "./settings/help.ts";
import { parseSettings } from "./settings/parse.ts";
import type { Settings } from "./settings/table.ts";
import { stopOnSignals } from "./signals.ts";
import { start } from "./start.ts";

/** The `wirebin` command. Exits with 2 for a bad setting, and with 1 if it cannot start. */
export async function main(runtime: Runtime, extras: Extras = {}): Promise<void> {
  useStreams(runtime.write);
  const args = process.argv.slice(2);
  if (args.includes("--help") || args.includes("-h")) return print(helpText());
  if (args.includes("--version")) return print(`${VERSION}\n`);
  const isHealthcheck = args[0] === "healthcheck";
  let settings: Settings;
  try {
    settings = parseSettings(args.slice(isHealthcheck ? 1 : 0), process.env);
  } catch (error) {
    return fail(error, 2);
  }
  if (isHealthcheck)
    return healthcheck(settings).then(
      () => process.exit(0),
      (error) => fail(error, 1),
    );
  const starting = start(settings, runtime, extras);
  // Before the port opens: a signal that follows the first line must find its handler.
  stopOnSignals(starting, settings.shutdownTimeout);
  await starting.catch((error) => fail(error, 1));
}

async function print(text: string): Promise<void> {
  await writeTo("stdout", text).catch(() => {});
}

async function fail(error: unknown, code: number): Promise<never> {
  await say(`wirebin: ${(error as Error).message}`);
  process.exit(code);
}
