// The kit as it is published, with `serve` and `start` from each app. Whatever is added here has to be kept for good.

import { BodyReader } from "@wirebin/core";
import {
  type AppOptions as AllOptions,
  checkOptionNames,
  type App as FullApp,
  createApp as wire,
} from "@wirebin/kit";
import { VERSION } from "./assemble.ts";
import { EXTRA_KEYS, type Extras } from "./extras.ts";
import { Terminal } from "./log/console.ts";
import { parseSettings } from "./settings/parse.ts";
import { systemClock } from "./system/clock.ts";
import { limitsOf, systemModule } from "./system/index.ts";

export * from "@wirebin/kit/api";

export type { Start, StartedServer, StartOptions } from "./embed/types.ts";

export type AppOptions = Extras & Pick<AllOptions, "modules">;
export type App = Pick<FullApp, "request" | "start" | "stop">;

/** Runs the `wirebin` command, flags and all, with these additions. */
export type Serve = (options: AppOptions) => Promise<void>;

/** Wires modules into an app that has no socket and no built-in endpoints, as for a test. */
export function createApp(options: AppOptions): App {
  const { notify, sayError } = new Terminal();
  for (const notice of checkOptionNames(options, [...EXTRA_KEYS, "prefix"], "createApp()"))
    void notify(`createApp(): ${notice}`);
  // A made-up body cannot stall, and a timer that watched it would keep a test's process alive.
  const system = systemModule(
    new BodyReader(limitsOf(parseSettings([], {})), { ...systemClock, sleep: () => new Promise(() => {}) }),
    { version: VERSION, runtime: "none", engine: "native", blindSpots: {} },
    new AbortController().signal,
  );
  return wire({ ...options, modules: [system, ...options.modules], onError: sayError, onNotice: notify });
}
