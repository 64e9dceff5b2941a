import { Terminal } from "../log/console.ts";
import type { Runtime } from "../runtime.ts";
import { namingOptions, type SettingOptions } from "../settings/options.ts";
import { start } from "../start.ts";
import { readOptions } from "./options.ts";
import type { StartedServer, StartOptions } from "./types.ts";

/** The stop is short because test runners give a hook only a few seconds. */
const DEFAULTS: SettingOptions = { port: 0, log: "off", shutdownTimeout: "1s" };

/** The published `start`: a server that leaves argv, variables, signals and the exit to its caller. */
export async function startInProcess(runtime: Runtime, options: StartOptions = {}): Promise<StartedServer> {
  const { settings, extras } = readOptions(options, DEFAULTS);
  const terminal = new Terminal(runtime.write, settings.token);
  const running = await start(settings, runtime, extras, { terminal, isCommand: false }).catch((error) => {
    throw namingOptions(error);
  });
  const stop = async (): Promise<void> => {
    const timer = setTimeout(running.cutOff, settings.shutdownTimeout);
    try {
      await running.stop();
    } finally {
      clearTimeout(timer);
      await running.flush();
    }
  };
  let stopped: Promise<void> | undefined;
  return {
    url: running.url + (settings.prefix ?? ""),
    wireUrl: running.wireUrl,
    mockUrl: running.mockUrl,
    stop() {
      stopped ??= stop();
      return stopped;
    },
  };
}
