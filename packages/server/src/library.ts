// The kit as it is published, with `serve` from each app. Whatever is added here has to be kept for good.

import { FormatRegistry } from "@sinclair/typebox";
import { BodyReader } from "@wirebin/core";
import { type AppOptions as AllOptions, type App as FullApp, createApp as wire } from "@wirebin/kit";
import { fullFormats } from "ajv-formats/dist/formats.js";
import { VERSION } from "./assemble.ts";
import { sayError } from "./log/console.ts";
import { parseSettings } from "./settings/parse.ts";
import { systemClock } from "./system/clock.ts";
import { limitsOf, systemModule } from "./system/index.ts";

export * from "@wirebin/kit/api";

export type AppOptions = Pick<
  AllOptions,
  "modules" | "middleware" | "guards" | "pipes" | "overrides" | "checkOutput"
>;
export type App = Pick<FullApp, "request" | "start" | "stop">;

/** Runs the `wirebin` command, flags and all, with these additions. */
export type Serve = (options: AppOptions) => Promise<void>;

// TypeBox knows no format by itself, and would refuse every value that should have one.
for (const [name, format] of Object.entries(fullFormats)) {
  const rule = typeof format === "object" && "validate" in format ? format.validate : format;
  FormatRegistry.Set(name, (text) =>
    typeof rule === "function"
      ? (rule as (text: string) => boolean)(text)
      : rule === true || (rule as RegExp).test(text),
  );
}

/** Wires modules into an app that has no socket and no built-in endpoints, as for a test. */
export function createApp(options: AppOptions): App {
  // A made-up body cannot stall, and a timer that watched it would keep a test's process alive.
  const system = systemModule(
    new BodyReader(limitsOf(parseSettings([], {})), { ...systemClock, sleep: () => new Promise(() => {}) }),
    { version: VERSION, runtime: "none", blindSpots: {} },
    new AbortController().signal,
  );
  return wire({ ...options, modules: [system, ...options.modules], onError: sayError });
}
