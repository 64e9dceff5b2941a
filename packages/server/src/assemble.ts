import {
  type App,
  aboutModule,
  cors,
  createApp,
  debugModule,
  echo,
  echoModule,
  type Middleware,
  pretty,
} from "@wirebin/core";
import manifest from "../package.json" with { type: "json" };
import { say } from "./log/console.ts";
import type { Runtime } from "./runtime.ts";
import type { Settings } from "./settings/table.ts";
import { systemModule } from "./system/index.ts";

export const VERSION: string = manifest.version;

/** Puts the product together: the modules and middleware that the settings ask for, and no others. */
export function assemble(settings: Settings, runtime: Runtime, outermost: readonly Middleware[]): App {
  const about = { version: VERSION, runtime: runtime.name, blindSpots: runtime.blindSpots };
  return createApp({
    modules: [systemModule(settings, about), echoModule, debugModule, aboutModule],
    middleware: [
      ...outermost,
      ...(settings.cors === "off" ? [] : [cors(settings.cors)]),
      pretty(settings.pretty ?? false),
    ],
    prefix: settings.prefix,
    fallback: settings.catchAll ? echo : undefined,
    onError: (error) => say(`wirebin: ${error instanceof Error ? error.stack : error}`),
  });
}
